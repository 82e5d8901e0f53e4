using System.Runtime.CompilerServices;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Detection;

/// <summary>Gaussian message passing in one cluster: the loop body of Algorithm 1 in Zhang et al. 2022.</summary>
/// <remarks>
/// The factor graph has a variable node for each user and a sum node for each antenna. An iteration takes the antennas in turn:
/// the variable-node update, (7) to (10), and then the <see cref="SumNode"/>'s, (11) and (12). The sum nodes' messages are
/// held in information form, so (7) and (8) are a user's total less one term. The tests' PlainGmp is the same in scalars.
/// </remarks>
internal sealed class GmpKernel(DetectorSetup setup)
{
    private readonly int _users = setup.Users;
    private readonly LaneBuffer<RealLanes> _variance = new(setup.Users);
    private readonly LaneBuffer<ComplexLanes> _mean = new(setup.Users);
    private readonly LaneBuffer<RealLanes> _totalPrecision = new(setup.Users);
    private readonly LaneBuffer<ComplexLanes> _totalMean = new(setup.Users);

    /// <summary>The first iteration, in which every symbol has mean 0 and variance 1.</summary>
    /// <param name="cluster">H, y and N0.</param>
    /// <param name="tile">The vectors to work on.</param>
    /// <param name="messages">Receives the sum nodes' messages, as [antenna][user].</param>
    /// <param name="symbols">Receives the variable nodes' messages, which only damping needs. Otherwise empty.</param>
    /// <param name="sums">Receives each user's sum over the messages: this cluster's terms of (14) and (15).</param>
    [MethodImpl(Kernel)]
    public void Start(Observation cluster, int tile, Information messages, Moments symbols, Information sums)
    {
        var group = cluster.Layout.GroupOf(tile);
        Span<ComplexLanes> channel = cluster.Channel.Complexes(group), received = cluster.Received.Complexes(tile);
        var noise = cluster.Noise.Reals(group)[0];
        symbols.ResetToPrior();
        sums.Clear();
        for (var n = 0; n < received.Length; n++)
        {
            SumNode.UpdateFromPrior(channel.Slice(n * _users, _users), received[n], noise, messages.Row(n, _users), sums);
        }
    }

    /// <summary>Before the first iteration, where other clusters' beliefs are known: no sum node has spoken yet.</summary>
    public void StartFrom(Information side, Information messages, Moments symbols)
    {
        messages.Clear();
        for (var n = 0; n < symbols.Mean.Length / _users; n++)
        {
            var kept = symbols.Row(n, _users);
            setup.Prior.PosteriorMoments(side.Precision, side.WeightedMean, kept.Mean, kept.Variance);
        }
    }

    /// <summary>A further iteration. <paramref name="sums"/> comes in as the totals to use, and leaves as this cluster's.</summary>
    [MethodImpl(Kernel)]
    public void Iterate(Observation cluster, int tile, Information messages, Moments symbols, Information sums)
    {
        var group = cluster.Layout.GroupOf(tile);
        Span<ComplexLanes> channel = cluster.Channel.Complexes(group), received = cluster.Received.Complexes(tile);
        var noise = cluster.Noise.Reals(group)[0];
        var moments = new Moments(_variance.Span, _mean.Span);
        var totals = new Information(_totalPrecision.Span, _totalMean.Span);
        sums.CopyTo(totals);
        sums.Clear();
        UpdateVariableNodes(totals, messages.Row(0, _users), moments);

        // With 16QAM the totals are needed only as exponents from here on, so those take their place.
        var isInterleaved = setup.Prior is Qam16Prior;
        var exponents = isInterleaved ? Qam16Prior.ToExponents(totals) : default;
        for (var n = 0; n < received.Length; n++)
        {
            if (!symbols.Mean.IsEmpty)
            {
                Damp(moments, symbols.Row(n, _users));
            }

            var node = new SumNode(channel.Slice(n * _users, _users), received[n], noise, moments, messages.Row(n, _users), sums);
            if (n == received.Length - 1)
            {
                node.Update();
            }
            else if (isInterleaved)
            {
                UpdateBothInterleaved(node, exponents, messages.Row(n + 1, _users), moments);
            }
            else
            {
                node.Update();
                UpdateVariableNodes(totals, messages.Row(n + 1, _users), moments);
            }
        }
    }

    /// <summary>One antenna's sum-node update and the next one's variable-node update in one loop, for 16QAM.</summary>
    /// <remarks>
    /// It gives what the two give one after the other. Each step towards a user's moments waits for the step before, which
    /// leaves the processor idle. So the loop puts three independent pieces of work side by side.
    /// </remarks>
    [MethodImpl(Kernel | MethodImplOptions.NoInlining)]
    private static void UpdateBothInterleaved(
        in SumNode node, in Qam16Prior.Exponents totals, in Information own, in Moments moments)
    {
        var users = moments.Mean.Length;
        ref RealLanes outward = ref First(totals.Outward, users), ownPrecision = ref First(own.Precision, users);
        ref ComplexLanes slope = ref First(totals.Slope, users), ownMean = ref First(own.WeightedMean, users);
        ref var variance = ref First(moments.Variance, users);
        ref var mean = ref First(moments.Mean, users);
        var signs = Qam16Prior.ExtrinsicLikelihoods(outward, slope, ownPrecision, ownMean, out var e, out var f);
        nint k = 0;
        for (; k < users - 1; k++)
        {
            // (7) and (8) for the next user.
            var nextSigns = Qam16Prior.ExtrinsicLikelihoods(
                Unsafe.Add(ref outward, k + 1), Unsafe.Add(ref slope, k + 1),
                Unsafe.Add(ref ownPrecision, k + 1), Unsafe.Add(ref ownMean, k + 1), out var nextE, out var nextF);

            // (11) and (12) for this user, and then (9) and (10).
            node.Update(k);
            Qam16Prior.PosteriorMoments(e, f, signs, out Unsafe.Add(ref mean, k), out Unsafe.Add(ref variance, k));
            signs = nextSigns;
            e = nextE;
            f = nextF;
        }

        node.Update(k);
        Qam16Prior.PosteriorMoments(e, f, signs, out Unsafe.Add(ref mean, k), out Unsafe.Add(ref variance, k));
    }

    /// <summary>Variable-node update: each user's posterior mean and variance, without this sum node's own message.</summary>
    /// <remarks>Equations (7) and (8) in the loop, and then (9) and (10). Spans are [user].</remarks>
    [MethodImpl(Kernel)]
    private void UpdateVariableNodes(in Information totals, in Information own, in Moments moments)
    {
        var extrinsic = new Information(moments.Variance, moments.Mean);
        for (var k = 0; k < _users; k++)
        {
            // A total that crossed a link was rounded, and can be below one of its terms.
            extrinsic.Precision[k] = Max(totals.Precision[k] - own.Precision[k], default);
            extrinsic.WeightedMean[k] = totals.WeightedMean[k] - own.WeightedMean[k];
        }

        setup.Prior.PosteriorMoments(extrinsic.Precision, extrinsic.WeightedMean, moments.Mean, moments.Variance);
    }

    /// <summary>Damping, which the paper does not have: both become kept + weight·(fresh − kept).</summary>
    [MethodImpl(Kernel)]
    private void Damp(Moments fresh, Moments kept)
    {
        var weight = Of(setup.Damping);
        for (var k = 0; k < fresh.Mean.Length; k++)
        {
            fresh.Variance[k] = kept.Variance[k] = MultiplyAdd(fresh.Variance[k] - kept.Variance[k], weight, kept.Variance[k]);
            fresh.Mean[k] = kept.Mean[k] = kept.Mean[k].Plus(fresh.Mean[k] - kept.Mean[k], weight);
        }
    }
}
