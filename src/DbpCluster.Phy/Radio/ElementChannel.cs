using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Channels.Selective;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Radio;

/// <summary>A slot's H in each resource element that carries data. It is for one thread at a time.</summary>
/// <remarks>
/// The taps are summed only at the nodes of each <see cref="SymbolSpan"/>, and for a strip of subcarriers at once. Each span
/// keeps its last strip, since the elements are asked for block by block.
/// </remarks>
internal sealed class ElementChannel
{
    private readonly SlotChannel _channel;
    private readonly int _subcarriers, _entries, _registers;
    private readonly SymbolSpan[] _spans;

    // For each span: H as [subcarrier of the strip][node][register][stream], and the strip's first subcarrier.
    private readonly LaneBuffer<ComplexLanes>[] _strips;
    private readonly int[] _held;
    private readonly LaneBuffer<ComplexLanes> _atNodes;

    public ElementChannel(SlotChannel channel, double doppler, FrameGrid grid, AntennaLanes antennas, int streams)
    {
        (_channel, _subcarriers, _registers) = (channel, grid.Subcarriers, antennas.Registers);
        (_entries, _spans) = (_registers * streams, SymbolSpan.Cut(doppler, grid.AreaOf(0).Symbols));
        _strips = Array.ConvertAll(_spans, span => new LaneBuffer<ComplexLanes>(SlotChannel.Strip * span.Nodes.Length * _entries));
        (_held, _atNodes) = (new int[_spans.Length], new(_spans.Max(span => span.Nodes.Length) * _registers));
        Forget();
    }

    /// <summary>Is called when the channel has been drawn anew.</summary>
    public void Forget() => Array.Fill(_held, -1);

    /// <summary>H, as [register][stream].</summary>
    [MethodImpl(Lanes.Kernel)]
    public void Write(int element, Span<ComplexLanes> rows) => Interpolate(NodesOf(element, out var weights), weights, rows);

    /// <summary>Hx, as [register].</summary>
    [MethodImpl(Lanes.Kernel)]
    public void Times(int element, ReadOnlySpan<Vector2> x, Span<ComplexLanes> result)
    {
        var nodes = NodesOf(element, out var weights);
        var atNodes = _atNodes.Span[..(weights.Length * _registers)];
        SharedWeights.Times(nodes, x, atNodes);
        Interpolate(atNodes, weights, result);
    }

    [MethodImpl(Lanes.Inline)]
    private static void Interpolate(ReadOnlySpan<ComplexLanes> nodes, float[] weights, Span<ComplexLanes> result)
    {
        for (var i = 0; i < result.Length; i++)
        {
            ComplexLanes sum = default;
            for (var node = 0; node < weights.Length; node++)
            {
                sum = sum.Plus(nodes[(node * result.Length) + i], Lanes.Of(weights[node]));
            }

            result[i] = sum;
        }
    }

    /// <summary>H on the element's subcarrier as [node][register][stream], and the nodes' weights in its symbol.</summary>
    [MethodImpl(Lanes.Inline)]
    private ReadOnlySpan<ComplexLanes> NodesOf(int element, out float[] weights)
    {
        var (symbol, subcarrier) = Math.DivRem(element, _subcarriers);
        var (span, place) = Math.DivRem(symbol, _spans[0].Weights.Length);
        var (first, strip) = (subcarrier & -SlotChannel.Strip, _strips[span]);
        weights = _spans[span].Weights[place];
        var length = weights.Length * _entries;
        for (var node = 0; _held[span] != first && node < weights.Length; node++)
        {
            _channel.WriteStrip(first, _spans[span].Nodes[node], strip.Span[(node * _entries)..], length);
        }

        _held[span] = first;
        return strip.Span.Slice((subcarrier - first) * length, length);
    }
}
