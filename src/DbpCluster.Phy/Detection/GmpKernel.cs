using System.Runtime.CompilerServices;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Detection;

/// <summary>A value on each edge of one tile's factor graph, as [sum node][user]: a real and a complex number.</summary>
internal readonly ref struct Edges(Span<RealLanes> reals, Span<ComplexLanes> complexes)
{
    public Span<RealLanes> Reals { get; } = reals;

    public Span<ComplexLanes> Complexes { get; } = complexes;

    public static Edges Of(LaneArray[] pair, int tile) => new(pair[0].Reals(tile), pair[1].Complexes(tile));

    [MethodImpl(Inline)]
    public Edges Row(int node, int users) => new(Reals.Slice(node * users, users), Complexes.Slice(node * users, users));

    public void CopyTo(Edges other)
    {
        Reals.CopyTo(other.Reals);
        Complexes.CopyTo(other.Complexes);
    }
}

/// <summary>Gaussian message passing in one cluster: the loop body of Algorithm 1 in Zhang et al. 2022.</summary>
/// <remarks>
/// A sum node's message CN(h·x; m, v) is held as the belief (|h|²/v, h*·m/v) about x. Equations (7) and (8) are then
/// a user's total less the node's own term. <see cref="Plain.PlainGmp"/> is the same, written as the paper has it.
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
        var row = new Edges(_variance.Span, _mean.Span);
        Reset(row, RealLanes.One);
        Reset(symbols, RealLanes.One);
        Reset(sums, default);
        for (var n = 0; n < received.Length; n++)
        {
            SumNode(channel.Slice(n * _users, _users), received[n], noise, row, messages.Row(n, _users), sums);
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
        for (var n = 0; n < received.Length; n++)
        {
            var own = messages.Row(n, _users);
            LeaveOut(totals, own, row);
            setup.Prior.Moments(row.Reals, row.Complexes, row.Complexes, row.Reals);
            if (!symbols.Reals.IsEmpty)
            {
                Damp(row, symbols.Row(n, _users));
            }

            SumNode(channel.Slice(n * _users, _users), received[n], noise, row, own, sums);
        }
    }

    private static void Reset(Edges edges, RealLanes real)
    {
        edges.Reals.Fill(real);
        edges.Complexes.Clear();
    }

    // Equations (7) and (8).
    [MethodImpl(Inline)]
    private static void LeaveOut(Edges totals, Edges own, Edges others)
    {
        for (var k = 0; k < others.Reals.Length; k++)
        {
            // Rounding can push the difference below zero when one antenna dominates the user.
            others.Reals[k] = Max(totals.Reals[k] - own.Reals[k], default);
            others.Complexes[k] = totals.Complexes[k] - own.Complexes[k];
        }
    }

    // Equations (11) and (12).
    [MethodImpl(Kernel | MethodImplOptions.NoInlining)]
    private static void SumNode(Span<ComplexLanes> h, in ComplexLanes y, in RealLanes noise, in Edges symbols, in Edges messages, in Edges sums)
    {
        Span<RealLanes> variance = symbols.Reals[..h.Length], precision = messages.Reals[..h.Length], precisionSum = sums.Reals[..h.Length];
        Span<ComplexLanes> mean = symbols.Complexes[..h.Length], weighted = messages.Complexes[..h.Length], weightedSum = sums.Complexes[..h.Length];
        var residual = y - LaneMatrix.Dot(h, mean);
        RealLanes interference = default, n0 = noise;
        for (var k = 0; k < h.Length; k++)
        {
            interference = MultiplyAdd(h[k].Energy, variance[k], interference);
        }

        interference += n0;
        for (var k = 0; k < h.Length; k++)
        {
            var gain = h[k].Energy;

            // Rounding can push the difference below N0 when one user dominates the antenna.
            var weight = RealLanes.One / Max(MultiplySubtract(gain, variance[k], interference), n0);
            var message = (mean[k] * gain).PlusConjugate(h[k], residual) * weight;
            gain *= weight;
            precision[k] = gain;
            weighted[k] = message;
            precisionSum[k] += gain;
            weightedSum[k] += message;
        }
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
