using System.Runtime.CompilerServices;
using DbpCluster.Phy.Channels.Selective;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Standard;

namespace DbpCluster.Phy.Link.Slots;

/// <summary>One slot at some antennas, with the antennas in the lanes. It is for one thread at a time.</summary>
/// <remarks>It keeps its last results, since the next block or resource element often has the same.</remarks>
internal sealed class SlotView(
    SelectiveChannel model, LinkLevels levels, FrameGrid grid, CombFilters? filters, AntennaLanes antennas)
{
    private readonly SlotChannel _channel = model.CreateSlot(antennas, levels.Powers.Length);
    private readonly CombPilots? _pilots = filters is null ? null : new(filters, levels, antennas, grid.Subcarriers);

    // H as [register][user]: a block's mean, its estimate, and the true one of a resource element.
    private readonly LaneBuffer<ComplexLanes> _mean = new(antennas.Registers * levels.Powers.Length);
    private readonly LaneBuffer<ComplexLanes> _estimate = new(filters is null ? 0 : antennas.Registers * levels.Powers.Length);
    private readonly LaneBuffer<ComplexLanes> _true = new(antennas.Registers * levels.Powers.Length);
    private readonly LaneBuffer<ComplexLanes> _atUsers = new(levels.Powers.Length);
    private readonly LaneBuffer<ComplexLanes> _atAntennas = new(antennas.Registers);
    private int _meanBlock;
    private int _estimatedBlock;
    private int _trueElement;

    public AntennaLanes Antennas => antennas;

    /// <summary>The slot that it shows, or null.</summary>
    public long? Frame { get; private set; }

    public void Show(long seed, long frame, LinkLevels known)
    {
        if (Frame != frame)
        {
            _channel.Draw(seed, frame);
            _pilots?.Hear(_channel, seed, frame, known);
            (Frame, _meanBlock, _estimatedBlock, _trueElement) = (frame, -1, -1, -1);
        }
    }

    /// <summary>The H that the cluster holds for a block: its mean, or the estimate of that.</summary>
    [MethodImpl(Lanes.Kernel)]
    public ReadOnlySpan<ComplexLanes> Held(int block)
    {
        if (_pilots is null)
        {
            return Mean(block);
        }

        if (block != _estimatedBlock)
        {
            _pilots.Estimate(_estimatedBlock = block, _estimate.Span);
        }

        return _estimate.Span;
    }

    /// <summary>A block's mean H.</summary>
    [MethodImpl(Lanes.Kernel)]
    public ReadOnlySpan<ComplexLanes> Mean(int block)
    {
        if (block != _meanBlock)
        {
            var area = grid.AreaOf(_meanBlock = block);
            _channel.Mean(
                area.FirstSubcarrier, area.Subcarriers, NrCarrier.DataSymbols.Slice(area.FirstSymbol, area.Symbols), _mean.Span);
            LaneMatrix.ScaleColumns(_mean.Span, levels.Amplitudes);
        }

        return _mean.Span;
    }

    /// <summary>Hx in one resource element, as [register], for the x in that lane of the symbols.</summary>
    [MethodImpl(Lanes.Kernel)]
    public ReadOnlySpan<ComplexLanes> Received(int element, ReadOnlySpan<ComplexLanes> symbols, int lane)
    {
        var sent = _atUsers.Span;
        for (var user = 0; user < sent.Length; user++)
        {
            sent[user] = new(symbols[user][lane] * levels.Amplitudes[user]);
        }

        LaneMatrix.Times(At(element), sent, _atAntennas.Span);
        return _atAntennas.Span;
    }

    /// <summary>
    /// Hᵀx in one resource element, from one lane of the antennas' samples to that lane of what the users hear.
    /// </summary>
    [MethodImpl(Lanes.Kernel)]
    public void Radiate(int element, ReadOnlySpan<ComplexLanes> samples, Span<ComplexLanes> heard, int lane)
    {
        var sent = _atAntennas.Span;
        sent[^1] = default;
        for (var antenna = 0; antenna < samples.Length; antenna++)
        {
            sent[(int)((uint)antenna / Lanes.Count)][antenna & (Lanes.Count - 1)] = samples[antenna][lane];
        }

        var channel = At(element);
        for (var user = 0; user < heard.Length; user++)
        {
            heard[user][lane] = LaneSum.OfProducts(channel[user..], heard.Length, sent) * levels.Amplitudes[user];
        }
    }

    /// <summary>The H of one resource element, before the users' amplitudes.</summary>
    [MethodImpl(Lanes.Inline)]
    private ReadOnlySpan<ComplexLanes> At(int element)
    {
        var (symbol, subcarrier) = Math.DivRem(element, grid.Subcarriers);
        if ((model.Moves ? element : subcarrier) is var distinct && distinct != _trueElement)
        {
            _channel.Mean(subcarrier, 1, NrCarrier.DataSymbols.Slice(symbol, 1), _true.Span);
            _trueElement = distinct;
        }

        return _true.Span;
    }
}
