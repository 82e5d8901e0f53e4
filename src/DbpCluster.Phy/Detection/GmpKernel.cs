using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Detection;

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
        Reset(symbols, RealLanes.One);
        Reset(sums, default);
        for (var n = 0; n < received.Length; n++)
        {
            FirstSumNode(channel.Slice(n * _users, _users), received[n], noise, messages.Row(n, _users), sums);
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
            setup.Prior.MomentsWithout(totals, own, row);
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

    // Equations (11) and (12) where every symbol has mean 0 and variance 1.
    [MethodImpl(Kernel | MethodImplOptions.NoInlining)]
    private static void FirstSumNode(Span<ComplexLanes> h, in ComplexLanes y, in RealLanes noise, in Edges messages, in Edges sums)
    {
        ref RealLanes precision = ref messages.FirstReal(h.Length), precisionSum = ref sums.FirstReal(h.Length);
        ref ComplexLanes weighted = ref messages.FirstComplex(h.Length), weightedSum = ref sums.FirstComplex(h.Length);
        RealLanes interference = default, n0 = noise;
        var sample = y;
        foreach (ref readonly var entry in h)
        {
            interference += entry.Energy;
        }

        interference += n0;
        for (var k = 0; k < h.Length; k++)
        {
            var entry = h[k];
            var gain = entry.Energy;
            var weight = RealLanes.One / Max(interference - gain, n0);
            Unsafe.Add(ref precisionSum, k) += Unsafe.Add(ref precision, k) = gain * weight;
            var message = default(ComplexLanes).PlusConjugate(entry, sample) * weight;
            Unsafe.Add(ref weighted, k) = message;
            Unsafe.Add(ref weightedSum, k) += message;
        }
    }

    // Equations (11) and (12).
    [MethodImpl(Kernel | MethodImplOptions.NoInlining)]
    private static void SumNode(Span<ComplexLanes> h, in ComplexLanes y, in RealLanes noise, in Edges symbols, in Edges messages, in Edges sums)
    {
        var users = h.Length;
        ref RealLanes variance = ref symbols.FirstReal(users), precision = ref messages.FirstReal(users), precisionSum = ref sums.FirstReal(users);
        ref ComplexLanes mean = ref symbols.FirstComplex(users), weighted = ref messages.FirstComplex(users), weightedSum = ref sums.FirstComplex(users);
        ref var channel = ref MemoryMarshal.GetReference(h);

        // Five separate sums, so that no multiply-add waits for another.
        RealLanes rr = default, ii = default, ri = default, ir = default, interference = default, n0 = noise;
        for (nint k = 0; k < users; k++)
        {
            ComplexLanes entry = Unsafe.Add(ref channel, k), symbol = Unsafe.Add(ref mean, k);
            rr = MultiplyAdd(entry.Re, symbol.Re, rr);
            ii = MultiplyAdd(entry.Im, symbol.Im, ii);
            ri = MultiplyAdd(entry.Re, symbol.Im, ri);
            ir = MultiplyAdd(entry.Im, symbol.Re, ir);
            interference = MultiplyAdd(entry.Energy, Unsafe.Add(ref variance, k), interference);
        }

        var residual = y - new ComplexLanes(rr - ii, ri + ir);
        interference += n0;
        for (nint k = 0; k < users; k++)
        {
            var entry = Unsafe.Add(ref channel, k);
            var gain = entry.Energy;

            // Rounding can push the difference below N0 when one user dominates the antenna.
            var weight = RealLanes.One / Max(MultiplySubtract(gain, Unsafe.Add(ref variance, k), interference), n0);
            var message = (Unsafe.Add(ref mean, k) * gain).PlusConjugate(entry, residual) * weight;
            gain *= weight;
            Unsafe.Add(ref precision, k) = gain;
            Unsafe.Add(ref weighted, k) = message;
            Unsafe.Add(ref precisionSum, k) += gain;
            Unsafe.Add(ref weightedSum, k) += message;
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
