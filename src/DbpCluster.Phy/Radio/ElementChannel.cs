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
        var first = subcarrier & -SlotChannel.Strip;
        weights = _spans[span].Weights[place];
        if (_held[span] != first)
        {
            MakeStrip(span, first);
        }

        return _strips[span].Span.Slice((subcarrier - first) * weights.Length * _entries, weights.Length * _entries);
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
