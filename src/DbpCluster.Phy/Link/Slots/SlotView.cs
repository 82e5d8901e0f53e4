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

    // H as [register][user]: what the cluster holds for a block, and the true one of a resource element.
    private readonly LaneBuffer<ComplexLanes> _held = new(antennas.Registers * levels.Powers.Length);
    private readonly LaneBuffer<ComplexLanes> _true = new(antennas.Registers * levels.Powers.Length);
    private readonly LaneBuffer<ComplexLanes> _sent = new(levels.Powers.Length);
    private readonly LaneBuffer<ComplexLanes> _received = new(antennas.Registers);
    private int _heldBlock;
    private int _trueElement;

    public AntennaLanes Antennas => antennas;

    /// <summary>The slot that it shows, or null.</summary>
    public long? Frame { get; private set; }

    public void Show(long seed, long frame)
    {
        if (Frame != frame)
        {
            _channel.Draw(seed, frame);
            _pilots?.Hear(_channel, seed, frame);
            (Frame, _heldBlock, _trueElement) = (frame, -1, -1);
        }
    }

    /// <summary>The H that the cluster holds for a block: its mean, or the estimate of that.</summary>
    [MethodImpl(Lanes.Kernel)]
    public ReadOnlySpan<ComplexLanes> Held(int block)
    {
        if (block != _heldBlock && _pilots is not null)
        {
            _pilots.Estimate(block, _held.Span);
        }
        else if (block != _heldBlock)
        {
            var area = grid.AreaOf(block);
            _channel.Mean(
                area.FirstSubcarrier, area.Subcarriers, NrCarrier.DataSymbols.Slice(area.FirstSymbol, area.Symbols), _held.Span);
            LaneMatrix.ScaleColumns(_held.Span, levels.Amplitudes);
        }

        _heldBlock = block;
        return _held.Span;
    }

    /// <summary>Hx in one resource element, as [register], for the x in that lane of the symbols.</summary>
    [MethodImpl(Lanes.Kernel)]
    public ReadOnlySpan<ComplexLanes> Received(int subcarrier, int dataSymbol, ReadOnlySpan<ComplexLanes> symbols, int lane)
    {
        var element = (model.Moves ? dataSymbol * grid.Subcarriers : 0) + subcarrier;
        if (element != _trueElement)
        {
            _channel.Mean(subcarrier, 1, NrCarrier.DataSymbols.Slice(dataSymbol, 1), _true.Span);
            _trueElement = element;
        }

        var sent = _sent.Span;
        for (var user = 0; user < sent.Length; user++)
        {
            sent[user] = new(symbols[user][lane] * levels.Amplitudes[user]);
        }

        LaneMatrix.Times(_true.Span, sent, _received.Span);
        return _received.Span;
    }
}
