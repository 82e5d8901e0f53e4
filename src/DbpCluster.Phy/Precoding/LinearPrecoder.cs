using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Precoding;

internal enum Criterion
{
    MaximumRatio,
    ZeroForcing,
    Mmse,
}

/// <summary>The precoding matrix W = (H·M)*, where M is (HᴴH + ρI)⁻¹ or I, scaled so that ‖W‖² is the power.</summary>
/// <remarks>
/// ρ is N0 for MMSE and 0 for zero forcing. The samples x = W·s come in two steps, which can be on different nodes: z = M·s*
/// needs only the Gram matrix, and x = (H·z)* only each antenna's own row of H.
/// </remarks>
/// <param name="criterion">Which precoder.</param>
/// <param name="users">K.</param>
/// <param name="groups">The groups whose M it keeps. A later group's takes the place of an earlier one's.</param>
internal sealed class LinearPrecoder(Criterion criterion, int users, int groups = 1)
{
    // A hundred times the rounding error of a Gram matrix in single precision, relative to its diagonal.
    private const float RoundingMargin = 2e-5f;
    private const float LoadingStep = 8;
    private const int MostDesigns = 8;

    private readonly HermitianInverse _inverter = new(users);
    private readonly LaneBuffer<ComplexLanes> _matrices = new(checked(groups * users * users));
    private readonly LaneBuffer<RealLanes> _diagonal = new(users);
    private readonly LaneBuffer<ComplexLanes> _conjugate = new(users);

    /// <summary>x = (H·z)*.</summary>
    public static void Spread(ReadOnlySpan<ComplexLanes> channel, ReadOnlySpan<ComplexLanes> weighted, Span<ComplexLanes> samples)
    {
        LaneMatrix.Times(channel, weighted, samples);
        LaneMatrix.Conjugate(samples, samples);
    }

    /// <summary>M, of one group.</summary>
    public Span<ComplexLanes> MatrixOf(int group) => _matrices.Span.Slice(group % groups * users * users, users * users);

    /// <summary>Makes M for one group.</summary>
    /// <param name="group">Which.</param>
    /// <param name="gram">HᴴH.</param>
    /// <param name="facts">What goes with that.</param>
    /// <param name="power">‖W‖².</param>
    /// <param name="gains">Takes HᵀW for this H, as [user who hears][user who is meant].</param>
    /// <remarks>
    /// The power comes from the Gram matrix, whose errors count most where M is largest. Where they could matter, as for a
    /// singular matrix, ρ is raised in that lane until they do not.
    /// </remarks>
    [MethodImpl(Kernel)]
    public void Design(int group, ReadOnlySpan<ComplexLanes> gram, in ChannelFacts facts, float power, Span<ComplexLanes> gains)
    {
        var matrix = MatrixOf(group);
        RealLanes loading = Max(facts.GramError, Of(HermitianInverse.LeastLoading)), sent = default, doubt = default;
        for (var design = 0; design < MostDesigns; design++)
        {
            Invert(gram, criterion == Criterion.Mmse ? facts.Noise : default, loading, matrix);
            OwnGains(gram, matrix, gains);
            (sent, var spread) = PowerOf(gram, matrix, gains);
            doubt = spread * Min(facts.GramError + Of(RoundingMargin), Of(0.5f));
            var isInDoubt = Vector.GreaterThan(doubt, sent);
            if (isInDoubt == Vector<int>.Zero)
            {
                break;
            }

            loading = Vector.ConditionalSelect(isInDoubt, loading * LoadingStep, loading);
        }

        var scale = Vector.SquareRoot(Of(power) / Max(Max(sent, doubt), Of(Tiny)));
        LaneMatrix.Scale(matrix, scale);
        LaneMatrix.Scale(gains, scale);
    }

    /// <summary>z = M·s*.</summary>
    public void Weigh(int group, ReadOnlySpan<ComplexLanes> symbols, Span<ComplexLanes> weighted)
    {
        LaneMatrix.Conjugate(symbols, _conjugate.Span);
        LaneMatrix.Times(MatrixOf(group), _conjugate.Span, weighted);
    }

    /// <summary>HᵀW = (HᴴĤ·M)* for the true H, given HᴴĤ with the Ĥ that M was designed for.</summary>
    [MethodImpl(Kernel)]
    public void Gains(int group, ReadOnlySpan<ComplexLanes> crossGram, Span<ComplexLanes> gains)
    {
        // M is Hermitian, so a row of the product is M times a row.
        for (var k = 0; k < users; k++)
        {
            Weigh(group, crossGram.Slice(k * users, users), gains.Slice(k * users, users));
        }
    }

    /// <summary>M before it is scaled to the power. Its entries are near 1, and a user who is not heard gets none.</summary>
    [MethodImpl(Kernel)]
    private void Invert(ReadOnlySpan<ComplexLanes> gram, RealLanes noise, RealLanes loading, Span<ComplexLanes> matrix)
    {
        var diagonal = _diagonal.Span;
        var size = noise;
        for (var k = 0; k < users; k++)
        {
            diagonal[k] = Max(Max(gram[(k * users) + k].Re * loading, noise), Of(HermitianInverse.LeastEntry));
            size += gram[(k * users) + k].Re / users;
        }

        if (criterion == Criterion.MaximumRatio)
        {
            matrix.Clear();
        }
        else
        {
            _inverter.Invert(gram, diagonal, matrix);
            LaneMatrix.Scale(matrix, size);
        }

        for (var k = 0; k < users; k++)
        {
            ref var own = ref matrix[(k * users) + k];
            var isHeard = Vector.AsVectorSingle(Vector.GreaterThan(gram[(k * users) + k].Re, Of(Tiny)));
            own = new((criterion == Criterion.MaximumRatio ? RealLanes.One : own.Re) & isHeard, default);
        }
    }

    /// <summary>(G·M)* without a product of matrices: off its diagonal, G·(G + D)⁻¹ is −D·(G + D)⁻¹.</summary>
    [MethodImpl(Kernel)]
    private void OwnGains(ReadOnlySpan<ComplexLanes> gram, ReadOnlySpan<ComplexLanes> matrix, Span<ComplexLanes> gains)
    {
        LaneMatrix.Conjugate(criterion == Criterion.MaximumRatio ? gram : matrix, gains);
        for (var k = 0; k < users && criterion != Criterion.MaximumRatio; k++)
        {
            var row = gains.Slice(k * users, users);
            var gain = LaneMatrix.Dot(row, gram[(k * users)..]).Re;
            LaneMatrix.Scale(row, -_diagonal.Span[k]);
            row[k] = new(gain, default);
        }
    }

    /// <summary>‖H·M‖², and what it would be if H's columns were orthogonal.</summary>
    [MethodImpl(Kernel)]
    private (RealLanes Sent, RealLanes Spread) PowerOf(
        ReadOnlySpan<ComplexLanes> gram, ReadOnlySpan<ComplexLanes> matrix, ReadOnlySpan<ComplexLanes> gains)
    {
        RealLanes sent = default, spread = default;
        for (var k = 0; k < users; k++)
        {
            var row = matrix.Slice(k * users, users);
            sent += LaneMatrix.Dot(row, gains[(k * users)..]).Re;
            spread += LaneMatrix.Energy(row) * gram[(k * users) + k].Re;
        }

        return (sent, spread);
    }
}
