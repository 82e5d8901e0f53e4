using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Channels.Selective;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.FrontEnd;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Standard;

namespace DbpCluster.Phy.Radio;

/// <summary>One slot at some antennas, with the antennas in the lanes. It is for one thread at a time.</summary>
/// <remarks>
/// It keeps its last results, since the next block or resource element often has the same. Disposing gives it back to its pool.
/// </remarks>
internal sealed class DrawnSlot(
    SelectiveChannel model, PowerLevels levels, FrameGrid grid, bool pilots, AntennaLanes antennas, long seed,
    Action<DrawnSlot> giveBack) : IDisposable
{
    private readonly SlotChannel _channel = model.CreateSlot(antennas, levels.Powers.Length);

    // The channel when the clusters learnt it, if that was another.
    private readonly SlotChannel? _sounded =
        model.IsAged ? model.CreateSlot(antennas, levels.Powers.Length, isSounding: true) : null;

    // H as [register][stream]: a block's mean, and that of a resource element.
    private readonly LaneBuffer<ComplexLanes> _mean = new(antennas.Registers * levels.Powers.Length);
    private readonly LaneBuffer<ComplexLanes> _true = new(antennas.Registers * levels.Powers.Length);
    private readonly Vector2[] _atUsers = new Vector2[levels.Powers.Length];
    private readonly float[] _amplitudes = levels.Amplitudes;
    private readonly LaneBuffer<ComplexLanes> _atAntennas = new(antennas.Registers);
    private (int Block, SlotChannel? Of) _meanHeld;
    private LaneBuffer<ComplexLanes>? _sampled;
    private int _sampledWindow;
    private ElementChannel? _elements;
    private long? _drawn;

    public AntennaLanes Antennas => antennas;

    /// <summary>The slot that it holds, or null.</summary>
    public long? Frame { get; private set; }

    /// <summary>Null if no pilots are sent.</summary>
    public SlotPilots? Pilots { get; } = pilots ? new(antennas, levels.Powers.Length, grid.Subcarriers) : null;

    public ElementChannel Elements => Drawn()._elements!;

    private SlotChannel Channel => Drawn()._channel;

    private SlotChannel Sounded => Drawn()._sounded ?? _channel;

    /// <summary>Makes this the drop's slot, and receives its pilots. Returns whether it held another before.</summary>
    public bool Begin(Drop drop, KeptSignals? kept)
    {
        var (isNew, part) = (Frame != drop.Frame, new SignalPart(Signal.Pilots, drop.Frame, antennas));
        Frame = drop.Frame;
        if (isNew && Pilots is not null)
        {
            if (kept?.TryRead(part, Pilots.All) != true)
            {
                SendPilots(Pilots, drop.Streams);
                kept?.Keep(part, Pilots.All);
            }

            AddNoise(Pilots, drop.Streams.Count, CounterRandom.For(seed, drop.Frame, Purpose.PilotNoise));
        }

        return isNew;
    }

    public void Dispose() => giveBack(this);

    /// <summary>A block's mean H: now, or when the clusters learnt it.</summary>
    [MethodImpl(Lanes.Kernel)]
    public ReadOnlySpan<ComplexLanes> Mean(int block, bool asSounded)
    {
        var channel = asSounded ? Sounded : Channel;
        if ((block, channel) != _meanHeld)
        {
            _meanHeld = (block, channel);
            var area = grid.AreaOf(block);
            channel.Mean(
                area.FirstSubcarrier, area.Subcarriers, NrCarrier.DataSymbols.Slice(area.FirstSymbol, area.Symbols), _mean.Span);
            LaneMatrix.ScaleColumns(_mean.Span, _amplitudes);
        }

        return _mean.Span;
    }

    /// <summary>Hx at a window's samples, as [register][sample], through the channel as it was sounded.</summary>
    /// <remarks>All its callers have the same windows, and the same symbols for each.</remarks>
    [MethodImpl(Lanes.Kernel)]
    public ReadOnlySpan<ComplexLanes> Sampled(SampleWindows windows, int window, ReadOnlySpan<ComplexLanes> symbols, int lane)
    {
        var channel = Sounded;
        var sampled = (_sampled ??= new(antennas.Registers * windows.Samples)).Span;
        for (var sample = 0; window != _sampledWindow && sample < windows.Samples; sample++)
        {
            var (subcarrier, symbol) = windows.PlaceOf(window, sample);
            channel.Mean(subcarrier, 1, [symbol], _true.Span);
            SharedWeights.Times(_true.Span, Sent(symbols[(sample * levels.Powers.Length)..], lane), _atAntennas.Span);
            for (var register = 0; register < antennas.Registers; register++)
            {
                sampled[(register * windows.Samples) + sample] = _atAntennas.Span[register];
            }
        }

        _sampledWindow = window;
        return sampled;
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

        Elements.Write(element, _true.Span);
        for (var user = 0; user < heard.Length; user++)
        {
            heard[user][lane] = LaneSum.OfProducts(_true.Span[user..], heard.Length, sent);
        }
    }

    /// <summary>Adds these senders' Gaussian symbols to the pilots of others, who have K times the power in each.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void Disturb(SlotPilots pilots, int combs, CounterRandom random)
    {
        Span<ComplexLanes> symbols = stackalloc ComplexLanes[levels.Powers.Length];
        for (var place = 0; place < 2 * grid.Subcarriers; place++)
        {
            if (place % Lanes.Count == 0)
            {
                random.Normals(0, Vector<uint>.Indices + new Vector<uint>((uint)place), symbols);
            }

            var (subcarrier, symbol) = Math.DivRem(place, 2);
            Channel.Mean(subcarrier, 1, NrCarrier.PilotSymbols.Slice(symbol, 1), _true.Span);
            SharedWeights.Times(_true.Span, Sent(symbols, place % Lanes.Count), _atAntennas.Span);
            for (var register = 0; register < antennas.Registers; register++)
            {
                ref var pilot = ref pilots.Heard(subcarrier % combs, register)[(2 * (subcarrier / combs)) + symbol];
                pilot = pilot.Plus(_atAntennas.Span[register], Lanes.Of(1 / MathF.Sqrt(combs)));
            }
        }
    }

    /// <summary>Draws the channel when it is first needed in a slot.</summary>
    private DrawnSlot Drawn()
    {
        if (_drawn != Frame && Frame is { } frame)
        {
            _channel.Draw(seed, frame);
            _sounded?.Draw(seed, frame);
            (_elements ??= new(_channel, model.LargestDoppler, grid, antennas, _amplitudes)).Forget();
            (_drawn, _meanHeld, _sampledWindow) = (frame, default, -1);
        }

        return this;
    }

    /// <summary>Each pilot shows its stream's H.</summary>
    [MethodImpl(Lanes.Kernel)]
    private void SendPilots(SlotPilots heard, IReadOnlyList<DataStream> streams)
    {
        var (combs, channel) = (streams.Count, Sounded);
        var column = _atAntennas.Span;
        for (var stream = 0; stream < combs; stream++)
        {
            var comb = streams[stream].Pilot;
            for (int at = 0, count = 2 * CombFilters.PilotsOf(comb, combs, grid.Subcarriers); at < count; at++)
            {
                channel.Column(comb + (at / 2 * combs), NrCarrier.PilotSymbols[at % 2], stream, column);
                for (var register = 0; register < column.Length; register++)
                {
                    heard.Heard(comb, register)[at] = column[register] * Lanes.Of(_amplitudes[stream]);
                }
            }
        }
    }

    /// <summary>A pilot has K times the data's power, so its noise is N0/K.</summary>
    [MethodImpl(Lanes.Kernel)]
    private void AddNoise(SlotPilots heard, int combs, CounterRandom random)
    {
        Span<ComplexLanes> normals = stackalloc ComplexLanes[64];
        var amplitude = Lanes.Of(levels.NoiseAmplitude / MathF.Sqrt(combs));
        for (var row = 0; row < combs * antennas.Registers; row++)
        {
            var (comb, register) = Math.DivRem(row, antennas.Registers);
            for (int at = 0, count = 2 * CombFilters.PilotsOf(comb, combs, grid.Subcarriers); at < count; at += normals.Length)
            {
                var part = heard.Heard(comb, register)[at..Math.Min(at + normals.Length, count)];
                random.Normals((comb * heard.MostPilots) + at, antennas.In(register), normals[..part.Length]);
                LaneMatrix.AddScaled(normals, amplitude, part);
            }
        }
    }

    /// <summary>One lane's symbols, at the users' amplitudes.</summary>
    [MethodImpl(Lanes.Inline)]
    private Vector2[] Sent(ReadOnlySpan<ComplexLanes> symbols, int lane)
    {
        var (sent, amplitudes) = (_atUsers, _amplitudes);
        for (var user = 0; user < sent.Length; user++)
        {
            sent[user].X = symbols[user][lane].X * amplitudes[user];
            sent[user].Y = symbols[user][lane].Y * amplitudes[user];
        }

        return sent;
    }
}
