using System.Numerics;
using System.Runtime.CompilerServices;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Numerics;

/// <summary>The eigenvectors of a Gram matrix's largest eigenvalues, one matrix in each lane, by orthogonal iteration.</summary>
/// <remarks>
/// The steps are fixed in number, so a lane's result does not depend on its neighbours. Directions of nearly equal strength stay
/// mixed, which does no harm where only the space that they span is used.
/// </remarks>
internal sealed class StrongDirections
{
    private const int Steps = 8;

    // This share of the trace is added to the diagonal, so that a matrix of low rank still gives independent directions.
    private const float Loading = 1e-6f;

    private readonly LaneBuffer<ComplexLanes> _gram, _start, _product;
    private readonly LaneBuffer<RealLanes> _strengths;

    /// <param name="size">The matrix's rows.</param>
    /// <param name="count">How many directions to find, at most as many.</param>
    public StrongDirections(int size, int count)
    {
        (_gram, _start, _product, _strengths) = (new(size * size), new(count * size), new(size), new(count));
        CounterRandom.For(seed: 0, frame: 0, Purpose.FirstDirections).Normals(0, default, _start.Span);
        Orthonormalize(_start.Span, size);
    }

    /// <summary>The matrix, in full. The caller fills it before <see cref="Find"/>.</summary>
    public Span<ComplexLanes> Gram => _gram.Span;

    /// <summary>The eigenvalue of each direction that was found.</summary>
    public ReadOnlySpan<RealLanes> Strengths => _strengths.Span;

    /// <summary>Makes rows of this length orthonormal, from the first on. A row of zeros stays one.</summary>
    [MethodImpl(Kernel)]
    public static void Orthonormalize(Span<ComplexLanes> rows, int length)
    {
        for (var start = 0; start < rows.Length; start += length)
        {
            var row = rows.Slice(start, length);

            // Where a row lies almost along the earlier ones, one pass of Gram and Schmidt leaves mostly rounding.
            for (var pass = 0; pass < 2; pass++)
            {
                for (var earlier = 0; earlier < start; earlier += length)
                {
                    LaneMatrix.SubtractTimes(rows[earlier..], LaneMatrix.InnerProduct(rows.Slice(earlier, length), row), row);
                }
            }

            LaneMatrix.Scale(row, RealLanes.One / Vector.SquareRoot(Max(LaneMatrix.Energy(row), Of(Tiny))));
        }
    }

    /// <summary>Writes the directions as orthonormal rows, about from the strongest down.</summary>
    [MethodImpl(Kernel)]
    public void Find(Span<ComplexLanes> directions)
    {
        var product = _product.Span;
        var (size, trace) = (product.Length, Of(Tiny));
        for (var i = 0; i < size; i++)
        {
            trace += Gram[(i * size) + i].Re;
        }

        _start.Span.CopyTo(directions);
        for (var step = 0; step < Steps; step++)
        {
            for (var at = 0; at < Strengths.Length; at++)
            {
                var direction = directions.Slice(at * size, size);
                LaneMatrix.Times(Gram, direction, product);
                _strengths.Span[at] = LaneMatrix.InnerProduct(direction, product).Re;
                LaneMatrix.Scale(direction, Of(Loading));
                LaneMatrix.AddScaled(product, RealLanes.One / trace, direction);
            }

            Orthonormalize(directions, size);
        }
    }
}
