using System.Runtime.CompilerServices;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Detection;

/// <summary>Gaussian message passing in one cluster: the loop body of Algorithm 1 in Zhang et al. 2022.</summary>
/// <remarks>
/// A sum node's message CN(h·x; m, v) is held as the belief (|h|²/v, h*·m/v) about x. Equations (7) and (8) are then
/// a user's total less the node's own term. PlainGmp, in the tests, is the same, written as the paper has it.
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
    /// <param name="messages">Receives the sum nodes' messages.</param>
    /// <param name="symbols">Receives the users' messages, which only damping needs. Otherwise empty.</param>
    /// <param name="sums">Receives each user's sum over the messages.</param>
    [MethodImpl(Kernel)]
    public void Start(Observation cluster, int tile, Edges messages, Edges symbols, Edges sums)
    {
        var group = cluster.Layout.GroupOf(tile);
        Span<ComplexLanes> channel = cluster.Channel.Complexes(group), received = cluster.Received.Complexes(tile);
        var noise = cluster.Noise.Reals(group)[0];
        Reset(symbols, RealLanes.One);
        Reset(sums, default);
        for (var n = 0; n < received.Length; n++)
        {
            SumNode.SendFirst(channel.Slice(n * _users, _users), received[n], noise, messages.Row(n, _users), sums);
        }
    }

    /// <summary>A further iteration. <paramref name="sums"/> comes in as the totals to use, and leaves as this cluster's.</summary>
    [MethodImpl(Kernel)]
    public void Iterate(Observation cluster, int tile, Edges messages, Edges symbols, Edges sums)
    {
        var group = cluster.Layout.GroupOf(tile);
        Span<ComplexLanes> channel = cluster.Channel.Complexes(group), received = cluster.Received.Complexes(tile);
        var noise = cluster.Noise.Reals(group)[0];
        var row = new Edges(_variance.Span, _mean.Span);
        var totals = new Edges(_totalPrecision.Span, _totalMean.Span);
        sums.CopyTo(totals);
        Reset(sums, default);
        Listen(totals, messages.Row(0, _users), row);
        var overlaps = setup.Prior is Qam16Prior;
        if (overlaps)
        {
            Qam16Prior.ToExponents(totals, totals);
        }

        for (var n = 0; n < received.Length; n++)
        {
            if (!symbols.Reals.IsEmpty)
            {
                Damp(row, symbols.Row(n, _users));
            }

            var node = new SumNode(channel.Slice(n * _users, _users), received[n], noise, row, messages.Row(n, _users), sums);
            if (n == received.Length - 1)
            {
                node.Send();
            }
            else if (overlaps)
            {
                SendAndListen(node, totals, messages.Row(n + 1, _users), row);
            }
            else
            {
                node.Send();
                Listen(totals, messages.Row(n + 1, _users), row);
            }
        }
    }

    private static void Reset(Edges edges, RealLanes real)
    {
        edges.Reals.Fill(real);
        edges.Complexes.Clear();
    }

    // Send and Listen in one loop, for the paper's constellation. A user's moments are one long chain of steps, and a
    // processor overlaps only what is near. So it gets three at once: the next user's weights, and this one's message and moments.
    [MethodImpl(Kernel | MethodImplOptions.NoInlining)]
    private static void SendAndListen(in SumNode sender, in Edges exponents, in Edges own, in Edges moments)
    {
        var users = moments.Reals.Length;
        ref RealLanes outward = ref exponents.FirstReal(users), ownPrecision = ref own.FirstReal(users), variance = ref moments.FirstReal(users);
        ref ComplexLanes slope = ref exponents.FirstComplex(users), ownMean = ref own.FirstComplex(users), mean = ref moments.FirstComplex(users);
        var belief = Qam16Prior.WeighWithout(outward, slope, ownPrecision, ownMean, out var e, out var f);
        nint k = 0;
        for (; k < users - 1; k++)
        {
            var next = Qam16Prior.WeighWithout(
                Unsafe.Add(ref outward, k + 1), Unsafe.Add(ref slope, k + 1),
                Unsafe.Add(ref ownPrecision, k + 1), Unsafe.Add(ref ownMean, k + 1), out var nextE, out var nextF);
            sender.Send(k);
            Qam16Prior.Finish(e, f, belief, out Unsafe.Add(ref mean, k), out Unsafe.Add(ref variance, k));
            belief = next;
            e = nextE;
            f = nextF;
        }

        sender.Send(k);
        Qam16Prior.Finish(e, f, belief, out Unsafe.Add(ref mean, k), out Unsafe.Add(ref variance, k));
    }

    // Equations (7) to (10): what each user tells one sum node.
    [MethodImpl(Kernel)]
    private void Listen(in Edges totals, in Edges own, in Edges moments)
    {
        for (var k = 0; k < _users; k++)
        {
            // A total that crossed a link was rounded, and can be below one of its terms.
            moments.Reals[k] = Max(totals.Reals[k] - own.Reals[k], default);
            moments.Complexes[k] = totals.Complexes[k] - own.Complexes[k];
        }

        setup.Prior.Moments(moments.Reals, moments.Complexes, moments.Complexes, moments.Reals);
    }

    [MethodImpl(Kernel)]
    private void Damp(Edges fresh, Edges kept)
    {
        var weight = Of(setup.Damping);
        for (var k = 0; k < fresh.Reals.Length; k++)
        {
            fresh.Reals[k] = kept.Reals[k] = MultiplyAdd(fresh.Reals[k] - kept.Reals[k], weight, kept.Reals[k]);
            fresh.Complexes[k] = kept.Complexes[k] = kept.Complexes[k].Plus(fresh.Complexes[k] - kept.Complexes[k], weight);
        }
    }
}
