using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Precoding;

internal enum Criterion
{
    MaximumRatio,
    ZeroForcing,
    Mmse,

    /// <summary>Zero forcing, as far as some sweeps of coordinate descent get.</summary>
    CoordinateDescent,
}

/// <summary>The precoding matrix W = (H·M)*, where M is I or about (HᴴH + ρI)⁻¹, scaled so that ‖W‖² is the power.</summary>
/// <remarks>
/// ρ is N0 for MMSE and 0 for zero forcing. The samples x = W·s come in two steps, which can be on different nodes: z = M·s*
/// needs only the Gram matrix, and x = (H·z)* only each antenna's own row of H.
/// </remarks>
/// <param name="criterion">Which precoder.</param>
/// <param name="users">K.</param>
/// <param name="groups">The groups whose M it keeps.</param>
/// <param name="sweeps">Those of coordinate descent.</param>
internal sealed class LinearPrecoder(Criterion criterion, int users, int groups, int sweeps)
{
    // What rounding can add to the power, as a share of the spread, with a margin of a hundred: where it is found from the Gram
    // matrix, and from H itself.
    private const float DoubtOfGram = 2e-5f;
    private const float DoubtOfChannel = 4e-8f;
    private const float LoadingStep = 4;
    private const int MostDesigns = 10;

    private readonly HermitianInverse _inverter = new(users);
    private readonly LaneBuffer<ComplexLanes> _matrices = new(checked(groups * users * users));
    private readonly LaneBuffer<RealLanes> _diagonal = new(users);
    private readonly LaneBuffer<ComplexLanes> _conjugate = new(users);
    private readonly LaneBuffer<ComplexLanes> _row = new(users);

    /// <summary>x = (H·z)*.</summary>
    public static void Spread(ReadOnlySpan<ComplexLanes> channel, ReadOnlySpan<ComplexLanes> weighted, Span<ComplexLanes> samples)
    {
        LaneMatrix.Times(channel, weighted, samples);
        LaneMatrix.Conjugate(samples, samples);
    }

    /// <summary>M, of one group.</summary>
    public Span<ComplexLanes> MatrixOf(int group) => _matrices.Span.Slice(group * users * users, users * users);

    /// <summary>Makes M for one group.</summary>
    /// <param name="group">Which.</param>
    /// <param name="gram">HᴴH.</param>
    /// <param name="facts">What goes with that.</param>
    /// <param name="power">‖W‖².</param>
    /// <param name="gains">Takes HᵀW for this H, as [user who hears][user who is meant].</param>
    /// <param name="channel">H, where it is at hand.</param>
    /// <remarks>
    /// The power comes from the Gram matrix, whose errors count most where M is largest. Where they could matter, as for a
    /// singular matrix, it comes from H. While it is still in doubt, ρ is raised in that lane.
    /// </remarks>
    [MethodImpl(Kernel)]
    public void Design(
        int group, ReadOnlySpan<ComplexLanes> gram, in ChannelFacts facts, float power, Span<ComplexLanes> gains,
        ReadOnlySpan<ComplexLanes> channel = default)
    {
        var matrix = MatrixOf(group);
        RealLanes loading = Max(facts.GramError, Of(HermitianInverse.LeastLoading)), sent = default, doubt = default;
        for (var design = 0; design < MostDesigns; design++)
        {
            Invert(gram, facts, loading, matrix);
            OwnGains(group, gram, gains);
            (sent, var spread) = PowerOf(gram, matrix, gains);
            doubt = spread * Min(facts.GramError + Of(DoubtOfGram), Of(0.5f));
            if (!channel.IsEmpty && Vector.GreaterThanAny(doubt, sent))
            {
                sent = Vector.ConditionalSelect(Vector.GreaterThan(doubt, sent), PowerThrough(group, channel), sent);
                doubt = spread * DoubtOfChannel;
            }

            if (!Vector.GreaterThanAny(doubt, sent))
            {
                break;
            }

            loading = Vector.ConditionalSelect(Vector.GreaterThan(doubt, sent), loading * LoadingStep, loading);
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
        for (var k = 0; k < users; k++)
        {
            LaneMatrix.TransposeTimes(MatrixOf(group), crossGram.Slice(k * users, users), gains.Slice(k * users, users));
        }

        LaneMatrix.Conjugate(gains, gains);
    }

    /// <summary>M before it is scaled to the power. Its entries are near 1, and a user who is not heard gets none.</summary>
    [MethodImpl(Kernel)]
    private void Invert(ReadOnlySpan<ComplexLanes> gram, in ChannelFacts facts, RealLanes loading, Span<ComplexLanes> matrix)
    {
        var diagonal = _diagonal.Span;
        RealLanes noise = criterion == Criterion.Mmse ? facts.Noise : default, mean = default;
        for (var k = 0; k < users; k++)
        {
            mean += gram[(k * users) + k].Re / users;
        }

        // Loading each user by its own energy spares the weak ones. But with fewer antennas than users, the ratios between the
        // loads decide the precoder however small they are, so there all get the same.
        for (var k = 0; k < users; k++)
        {
            var energy = facts.Antennas < users ? mean : gram[(k * users) + k].Re;
            diagonal[k] = Max(Max(energy * loading, noise), Of(HermitianInverse.LeastEntry));
        }

        if (criterion == Criterion.CoordinateDescent)
        {
            Descend(gram, mean, matrix);
            return;
        }

        if (criterion == Criterion.MaximumRatio)
        {
            matrix.Clear();
        }
        else
        {
            _inverter.Invert(gram, diagonal, matrix);
            LaneMatrix.Scale(matrix, mean + noise);
        }

        for (var k = 0; k < users; k++)
        {
            ref var own = ref matrix[(k * users) + k];
            var isHeard = Vector.AsVectorSingle(Vector.GreaterThan(gram[(k * users) + k].Re, Of(Tiny)));
            own = new((criterion == Criterion.MaximumRatio ? RealLanes.One : own.Re) & isHeard, default);
        }
    }

    /// <summary>The coordinate update, user after user: zₖ = (sₖ* − Σⱼ Gₖⱼ·zⱼ) / Gₖₖ, over the other users j.</summary>
    /// <remarks>
    /// Li, Castañeda, Jeon, Cavallaro and Studer, ISCAS 2019. It is linear in s, so it runs once per block, on the rows of M.
    /// </remarks>
    [MethodImpl(Kernel)]
    private void Descend(ReadOnlySpan<ComplexLanes> gram, RealLanes scale, Span<ComplexLanes> matrix)
    {
        matrix.Clear();
        for (var update = 0; update < sweeps * users; update++)
        {
            var k = update % users;
            Span<ComplexLanes> row = matrix.Slice(k * users, users), others = _row.Span;
            var energy = gram[(k * users) + k].Re;
            var isHeard = Vector.AsVectorSingle(Vector.GreaterThan(energy, Of(Tiny)));
            row.Clear();
            LaneMatrix.TransposeTimes(matrix, gram.Slice(k * users, users), others);
            others[k].Re -= scale;
            LaneMatrix.AddScaled(others, (Of(-1) / (energy + _diagonal.Span[k])) & isHeard, row);
        }
    }

    /// <summary>(G·M)*. An exact inverse needs no product of matrices: off its diagonal, G·(G + D)⁻¹ is −D·(G + D)⁻¹.</summary>
    [MethodImpl(Kernel)]
    private void OwnGains(int group, ReadOnlySpan<ComplexLanes> gram, Span<ComplexLanes> gains)
    {
        if (criterion == Criterion.CoordinateDescent)
        {
            Gains(group, gram, gains);
            return;
        }

        LaneMatrix.Conjugate(criterion == Criterion.MaximumRatio ? gram : MatrixOf(group), gains);
        for (var k = 0; k < users && criterion != Criterion.MaximumRatio; k++)
        {
            var row = gains.Slice(k * users, users);
            var gain = LaneMatrix.Dot(row, gram[(k * users)..]).Re;
            LaneMatrix.Scale(row, -_diagonal.Span[k]);
            row[k] = new(gain, default);
        }
    }

    /// <summary>‖H·M‖², row by row.</summary>
    [MethodImpl(Kernel)]
    private RealLanes PowerThrough(int group, ReadOnlySpan<ComplexLanes> channel)
    {
        RealLanes power = default;
        for (var start = 0; start < channel.Length; start += users)
        {
            LaneMatrix.TransposeTimes(MatrixOf(group), channel.Slice(start, users), _row.Span);
            power += LaneMatrix.Energy(_row.Span);
        }

        return power;
    }

    /// <summary>‖H·M‖² from the Gram matrix, and the spread: what that would be if H's columns were orthogonal.</summary>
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
