using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.FrontEnd;

/// <summary>
/// Multiplies by L⁻¹, where L·Lᴴ = D + G·Gᴴ is Cholesky's factorization, in a time that is linear in the antennas.
/// </summary>
/// <remarks>
/// L⁻¹y holds the innovations of y = G·s + w: what each antenna adds to those before it. So a Kalman filter finds it, whose state
/// is the J interfering symbols s. Potter's square-root form keeps that accurate in single precision up to an INR of 100 dB.
/// </remarks>
/// <param name="antennas">The rows of G.</param>
/// <param name="mostRank">The most columns that G may have.</param>
internal sealed class Whitener(int antennas, int mostRank)
{
    private const int ColumnsAtOnce = 16;

    // The square root S of the state's covariance, a row of G times that, and the state of each column that is being whitened.
    private readonly LaneBuffer<ComplexLanes> _root = new(mostRank * mostRank);
    private readonly LaneBuffer<ComplexLanes> _projection = new(mostRank);
    private readonly LaneBuffer<ComplexLanes> _states = new(ColumnsAtOnce * mostRank);

    // For each antenna, the Kalman gain and what its innovation is multiplied by.
    private readonly LaneBuffer<ComplexLanes> _gains = new(antennas * mostRank);
    private readonly LaneBuffer<RealLanes> _scales = new(antennas);

    /// <param name="g">G, as [antenna][interferer]. It may be empty.</param>
    /// <param name="diagonal">D, above 0.</param>
    /// <param name="variance">That of the white noise which comes out.</param>
    [MethodImpl(Kernel)]
    public void Factor(ReadOnlySpan<ComplexLanes> g, ReadOnlySpan<RealLanes> diagonal, RealLanes variance)
    {
        var rank = g.Length / antennas;
        Span<ComplexLanes> root = _root.Span[..(rank * rank)], projection = _projection.Span[..rank];
        root.Clear();
        for (var j = 0; j < rank; j++)
        {
            root[(j * rank) + j].Re = RealLanes.One;
        }

        for (var n = 0; n < antennas; n++)
        {
            LaneMatrix.TransposeTimes(root, g.Slice(n * rank, rank), projection);
            var precision = RealLanes.One / (diagonal[n] + LaneMatrix.Energy(projection));
            var share = RealLanes.One / (RealLanes.One + Vector.SquareRoot(diagonal[n] * precision));
            _scales.Span[n] = Vector.SquareRoot(variance * precision);
            for (var i = 0; i < rank; i++)
            {
                var row = root.Slice(i * rank, rank);
                ComplexLanes gain = default;
                for (var j = 0; j < row.Length; j++)
                {
                    gain = gain.PlusConjugate(projection[j], row[j]);
                }

                var step = (_gains.Span[(n * rank) + i] = gain * precision) * share;
                for (var j = 0; j < row.Length; j++)
                {
                    row[j] = row[j].Minus(step, projection[j]);
                }
            }
        }
    }

    /// <summary>Whitens each column of a matrix in place, with the G that was factored.</summary>
    /// <param name="g">G.</param>
    /// <param name="values">The matrix.</param>
    /// <param name="isByAntenna">Whether it is stored as [antenna][column], rather than as [column][antenna].</param>
    [MethodImpl(Kernel)]
    public void Apply(ReadOnlySpan<ComplexLanes> g, Span<ComplexLanes> values, bool isByAntenna)
    {
        var (rank, columns) = (g.Length / antennas, values.Length / antennas);
        var (antennaStride, columnStride) = isByAntenna ? (columns, 1) : (1, antennas);

        // Each antenna waits for the one before. Several columns at once give the processor other work meanwhile.
        for (var first = 0; first < columns; first += ColumnsAtOnce)
        {
            _states.Span.Clear();
            for (var n = 0; n < antennas; n++)
            {
                Update(
                    g.Slice(n * rank, rank), _gains.Span.Slice(n * rank, rank), _scales.Span[n],
                    values[((n * antennaStride) + (first * columnStride))..], columnStride,
                    Math.Min(ColumnsAtOnce, columns - first));
            }
        }
    }

    [MethodImpl(Loop)]
    private void Update(
        ReadOnlySpan<ComplexLanes> row, ReadOnlySpan<ComplexLanes> gain, RealLanes scale, Span<ComplexLanes> values, int stride,
        int columns)
    {
        var states = _states.Span;
        for (var column = 0; column < columns; column++)
        {
            var state = states.Slice(column * row.Length, row.Length);
            var innovation = values[column * stride] - LaneMatrix.Dot(row, state);
            for (var j = 0; j < state.Length; j++)
            {
                state[j] = state[j].Plus(gain[j], innovation);
            }

            values[column * stride] = innovation * scale;
        }
    }
}
