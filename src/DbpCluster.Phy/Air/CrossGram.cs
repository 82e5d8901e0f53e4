using System.Runtime.CompilerServices;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Air;

/// <summary>HᴴĤ, of the true H and the Ĥ that a precoder was designed for.</summary>
internal sealed class CrossGram(int antennas, int streams)
{
    private readonly LaneBuffer<ComplexLanes> _column = new(antennas);
    private readonly LaneBuffer<ComplexLanes> _result = new(streams * streams);

    /// <summary>It is valid until the next call.</summary>
    [MethodImpl(Lanes.Kernel)]
    public ReadOnlySpan<ComplexLanes> Of(ReadOnlySpan<ComplexLanes> truth, ReadOnlySpan<ComplexLanes> held)
    {
        var column = _column.Span;
        for (var k = 0; k < streams; k++)
        {
            for (var n = 0; n < column.Length; n++)
            {
                column[n] = truth[(n * streams) + k].Conjugate;
            }

            LaneMatrix.TransposeTimes(held, column, _result.Span.Slice(k * streams, streams));
        }

        return _result.Span;
    }
}
