using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Standard;

namespace DbpCluster.Phy.Channels.Selective;

/// <summary>The gains of a <see cref="DelayLineChannel"/>'s taps in one slot, and the H that they make.</summary>
internal abstract class DelayLineSlot : SlotChannel
{
    private readonly Vector2[] _phases;

    // As [instant][register][stream][tap].
    private readonly LaneBuffer<ComplexLanes> _gains;
    private readonly Vector2[] _weights;
    private readonly LaneBuffer<ComplexLanes> _term;

    protected DelayLineSlot(DelayLineChannel model, AntennaLanes antennas, int streams)
    {
        (Antennas, Streams, Taps, Instants) =
            (antennas, streams, model.TablePowers.Length, model.Moves ? NrCarrier.SlotSymbols : 1);
        _phases = model.Phases;
        _gains = new(checked(Instants * antennas.Registers * streams * Taps));
        _weights = new Vector2[Taps];
        _term = new(antennas.Registers * streams);
    }

    protected AntennaLanes Antennas { get; }

    protected int Streams { get; }

    protected int Taps { get; }

    /// <summary>The symbols that have gains of their own: all of the slot's, or one where nothing moves.</summary>
    protected int Instants { get; }

    [MethodImpl(Lanes.Kernel)]
    public override void Mean(int firstSubcarrier, int subcarriers, ReadOnlySpan<int> symbols, Span<ComplexLanes> rows)
    {
        symbols = Instants == 1 ? [0] : symbols;
        var weights = Weights(firstSubcarrier, subcarriers, 1f / (subcarriers * symbols.Length));
        SharedWeights.Times(GainsAt(symbols[0]), weights, rows);
        foreach (var symbol in symbols[1..])
        {
            var term = _term.Span;
            SharedWeights.Times(GainsAt(symbol), weights, term);
            for (var i = 0; i < term.Length; i++)
            {
                rows[i] += term[i];
            }
        }
    }

    [MethodImpl(Lanes.Kernel)]
    public override void WriteStrip(int firstSubcarrier, int symbol, Span<ComplexLanes> rows, int stride) =>
        SharedWeights.TimesEach(
            GainsAt(Instants == 1 ? 0 : symbol)[..(Antennas.Registers * Streams * Taps)],
            _phases.AsSpan(firstSubcarrier * Taps, Strip * Taps), rows, stride);

    [MethodImpl(Lanes.Kernel)]
    public override void Column(int subcarrier, int symbol, int stream, Span<ComplexLanes> column)
    {
        var weights = _phases.AsSpan(subcarrier * Taps, Taps);
        var gains = GainsAt(Instants == 1 ? 0 : symbol);
        for (var register = 0; register < column.Length; register++)
        {
            column[register] = SharedWeights.Dot(gains[(((register * Streams) + stream) * Taps)..], weights);
        }
    }

    [MethodImpl(Lanes.Inline)]
    protected ref ComplexLanes Gain(int instant, int register, int stream, int tap) =>
        ref GainsAt(instant)[(((register * Streams) + stream) * Taps) + tap];

    /// <summary>Makes a tap's gain at each instant a sum of these terms, whose weights are [instant][term].</summary>
    [MethodImpl(Lanes.Inline)]
    protected void SetGains(int register, int stream, int tap, ReadOnlySpan<ComplexLanes> terms, ReadOnlySpan<Vector2> weights)
    {
        const int Sets = SharedWeights.SetsAtOnce;
        if (Instants == 1)
        {
            Gain(0, register, stream, tap) = SharedWeights.Dot(terms, weights[..terms.Length]);
            return;
        }

        for (var next = 0; next < Instants; next += Sets)
        {
            var first = Math.Min(next, Instants - Sets);
            SharedWeights.TimesEach(
                terms, weights.Slice(first * terms.Length, Sets * terms.Length),
                GainsAt(first)[((((register * Streams) + stream) * Taps) + tap)..], Antennas.Registers * Streams * Taps);
        }
    }

    [MethodImpl(Lanes.Inline)]
    private Span<ComplexLanes> GainsAt(int instant) => _gains.Span[(instant * Antennas.Registers * Streams * Taps)..];

    /// <summary>Each tap's phases, summed over some subcarriers and scaled.</summary>
    [MethodImpl(Lanes.Kernel)]
    private Vector2[] Weights(int firstSubcarrier, int subcarriers, float scale)
    {
        var weights = _weights;
        var phases = _phases.AsSpan(firstSubcarrier * Taps, subcarriers * Taps);
        for (var tap = 0; tap < weights.Length; tap++)
        {
            var sum = Vector2.Zero;
            for (var at = tap; at < phases.Length; at += weights.Length)
            {
                sum += phases[at];
            }

            weights[tap] = sum * scale;
        }

        return weights;
    }
}
