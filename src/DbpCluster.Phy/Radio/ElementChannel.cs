using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Channels.Selective;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Radio;

/// <summary>A slot's H in each element that carries data, with the streams' amplitudes. It is for one thread at a time.</summary>
/// <remarks>
/// The taps are summed only at the nodes of each <see cref="SymbolSpan"/>, and for a strip of subcarriers at once. Each span
/// keeps its last strip, since the elements are asked for block by block.
/// </remarks>
internal sealed class ElementChannel
{
    /// <summary>The vectors beyond its last that <see cref="Times"/> may read, to no effect.</summary>
    public const int Spare = SetsAtOnce - 1;

    private const int SetsAtOnce = SharedWeights.SetsAtOnce;

    private readonly SlotChannel _channel;
    private readonly int _subcarriers, _entries, _registers;
    private readonly float[] _amplitudes;
    private readonly SymbolSpan[] _spans;

    // For each span: H as [subcarrier of the strip][node][register][stream], and the strip's first subcarrier.
    private readonly LaneBuffer<ComplexLanes>[] _strips;
    private readonly int[] _held;
    private readonly LaneBuffer<ComplexLanes> _atNodes;

    public ElementChannel(SlotChannel channel, double doppler, FrameGrid grid, AntennaLanes antennas, float[] amplitudes)
    {
        (_channel, _subcarriers, _registers, _amplitudes) = (channel, grid.Subcarriers, antennas.Registers, amplitudes);
        (_entries, _spans) = (_registers * amplitudes.Length, SymbolSpan.Cut(doppler, grid.AreaOf(0).Symbols));
        _strips =
            Array.ConvertAll(_spans, span => new LaneBuffer<ComplexLanes>(SlotChannel.Strip * span.Nodes.Length * _entries));
        (_held, _atNodes) = (new int[_spans.Length], new(SetsAtOnce * _spans.Max(span => span.Nodes.Length) * _registers));
        Forget();
    }

    /// <summary>Is called when the channel has been drawn anew.</summary>
    public void Forget() => Array.Fill(_held, -1);

    /// <summary>H, as [register][stream].</summary>
    [MethodImpl(Lanes.Kernel)]
    public void Write(int element, Span<ComplexLanes> rows) =>
        Interpolate(NodesOf(element, out var weights), weights[0], rows);

    /// <summary>Hx in some elements. Those that follow each other in time are taken together.</summary>
    /// <param name="elements">Which.</param>
    /// <param name="x">As [element][stream], with room for <see cref="Spare"/> more.</param>
    /// <param name="received">Takes the elements in its tiles.</param>
    /// <param name="lane">Their lane in those.</param>
    [MethodImpl(Lanes.Loop)]
    public void Times(ReadOnlySpan<int> elements, ReadOnlySpan<Vector2> x, in AntennaMatrices received, int lane)
    {
        var atNodes = _atNodes.Span;
        for (int at = 0, streams = _amplitudes.Length; at < elements.Length;)
        {
            var nodes = NodesOf(elements[at], out var weights);
            var length = weights[0].Length * _registers;
            SharedWeights.TimesEach(nodes, x.Slice(at * streams, SetsAtOnce * streams), atNodes, length);
            for (int set = 0, next = elements[at], sets = Math.Min(SetsAtOnce, weights.Length);
                set < sets && at < elements.Length && elements[at] == next;
                set++, at++, next += _subcarriers)
            {
                Interpolate(atNodes[(set * length)..], weights[set], received.Of(lane, at));
            }
        }
    }

    [MethodImpl(Lanes.Inline)]
    private static void Interpolate(ReadOnlySpan<ComplexLanes> nodes, float[] weights, Span<ComplexLanes> result)
    {
        ref var first = ref Lanes.First(nodes, weights.Length * result.Length);
        foreach (ref var entry in result)
        {
            ComplexLanes sum = default;
            for (nint node = 0, at = 0; node < weights.Length; node++, at += result.Length)
            {
                sum = sum.Plus(Unsafe.Add(ref first, at), Lanes.Of(weights[node]));
            }

            entry = sum;
            first = ref Lanes.Next(ref first);
        }
    }

    /// <summary>
    /// H on the element's subcarrier as [node][register][stream], and the weights from its symbol to the span's end.
    /// </summary>
    [MethodImpl(Lanes.Inline)]
    private ReadOnlySpan<ComplexLanes> NodesOf(int element, out ReadOnlySpan<float[]> weights)
    {
        var (symbol, subcarrier) = Math.DivRem(element, _subcarriers);
        var (span, place) = Math.DivRem(symbol, _spans[0].Weights.Length);
        var (first, length) = (subcarrier & -SlotChannel.Strip, _spans[span].Nodes.Length * _entries);
        if (_held[span] != first)
        {
            MakeStrip(span, first);
        }

        weights = _spans[span].Weights.AsSpan(place);
        return _strips[span].Span.Slice((subcarrier - first) * length, length);
    }

    [MethodImpl(Lanes.Loop)]
    private void MakeStrip(int span, int firstSubcarrier)
    {
        var (nodes, strip) = (_spans[span].Nodes, _strips[span]);
        for (var node = 0; node < nodes.Length; node++)
        {
            _channel.WriteStrip(firstSubcarrier, nodes[node], strip.Span[(node * _entries)..], nodes.Length * _entries);
        }

        LaneMatrix.ScaleColumns(strip.Span, _amplitudes);
        _held[span] = firstSubcarrier;
    }
}
