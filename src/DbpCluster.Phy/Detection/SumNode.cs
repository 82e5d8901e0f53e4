using System.Runtime.CompilerServices;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Detection;

/// <summary>The sum-node update of one antenna in one iteration of GMP.</summary>
/// <remarks>
/// Zhang et al. 2022, equations (11) and (12). Both sum over all users but one. So the sums over all are made once, and each
/// user's own term is then taken back out. The message (m, v) leaves in information form, as (|h|²/v, h*·m/v).
/// </remarks>
internal static class SumNode
{
    /// <summary>(11) and (12) in the first iteration, in which every symbol has mean 0 and variance 1.</summary>
    [MethodImpl(Loop)]
    public static void UpdateFromPrior(
        Span<ComplexLanes> h, in ComplexLanes y, in RealLanes noise, Span<VariableNode> users, in Information messages)
    {
        ref var entry = ref First(h, users.Length);
        ref var user = ref First(users);
        RealLanes interference = default, n0 = noise, one = RealLanes.One;
        for (var k = 0; k < users.Length; k++, entry = ref Next(ref entry))
        {
            interference += entry.Energy;
        }

        interference += n0;
        var sample = y;
        entry = ref First(h);
        ref var precision = ref First(messages.Precision, users.Length);
        ref var weightedMean = ref First(messages.WeightedMean, users.Length);
        for (var k = 0; k < users.Length; k++, user = ref Next(ref user), entry = ref Next(ref entry))
        {
            Prefetch(ref entry, users.Length);
            var channel = entry;
            var gain = channel.Energy;
            var weight = one / AtLeast(interference - gain, n0);
            var matched = default(ComplexLanes).PlusConjugate(channel, sample);
            Send(gain * weight, matched * weight, ref precision, ref weightedMean, ref user);
            precision = ref Next(ref precision);
            weightedMean = ref Next(ref weightedMean);
        }
    }

    /// <summary>Takes a batch of users into the sums over all users in (11) and (12).</summary>
    [MethodImpl(Loop)]
    public static void SumOverUsers(Span<ComplexLanes> h, Span<VariableNode> users, ref Sums sums)
    {
        ref var entry = ref First(h, users.Length);
        ref var user = ref First(users);
        ProductSum signal = default;
        RealLanes interference = default;
        for (var k = 0; k < users.Length; k++, user = ref Next(ref user), entry = ref Next(ref entry))
        {
            var channel = entry;
            signal.Add(channel, user.Mean);
            interference = MultiplyAdd(channel.Energy, user.Variance, interference);
        }

        sums.Residual -= signal.Total;
        sums.InterferencePlusNoise += interference;
    }

    /// <summary>(11) and (12) for each user of a batch.</summary>
    /// <remarks>It asks for the next antenna's row of H meanwhile, since with many users H does not stay in the cache.</remarks>
    [MethodImpl(Loop)]
    public static void SendMessages(
        Span<ComplexLanes> h, int allUsers, in Sums sums, in RealLanes noise, Span<VariableNode> users, in Information messages)
    {
        ref var entry = ref First(h, users.Length);
        ref var user = ref First(users);
        ref var precision = ref First(messages.Precision, users.Length);
        ref var weightedMean = ref First(messages.WeightedMean, users.Length);
        var (residual, interferencePlusNoise, n0, one) = (sums.Residual, sums.InterferencePlusNoise, noise, RealLanes.One);
        for (var k = 0; k < users.Length; k++, user = ref Next(ref user), entry = ref Next(ref entry))
        {
            Prefetch(ref entry, allUsers);
            var channel = entry;
            var gain = channel.Energy;

            // Rounding can push the difference below N0 when one user dominates the antenna.
            var weight = one / AtLeast(MultiplySubtract(gain, user.Variance, interferencePlusNoise), n0);
            var matched = new ComplexLanes(gain * user.Mean.Re, gain * user.Mean.Im).PlusConjugate(channel, residual);
            Send(gain * weight, matched * weight, ref precision, ref weightedMean, ref user);
            precision = ref Next(ref precision);
            weightedMean = ref Next(ref weightedMean);
        }
    }

    /// <summary>Keeps a message for the next iteration, and adds it to its user's sums, which are (14) and (15).</summary>
    [MethodImpl(Inline)]
    private static void Send(
        RealLanes precision,
        ComplexLanes weightedMean,
        ref RealLanes keptPrecision,
        ref ComplexLanes keptMean,
        ref VariableNode user)
    {
        keptPrecision = precision;
        keptMean = weightedMean;
        user.NextPrecision = precision + user.NextPrecision;
        user.NextWeightedMean.Re = weightedMean.Re + user.NextWeightedMean.Re;
        user.NextWeightedMean.Im = weightedMean.Im + user.NextWeightedMean.Im;
    }

    internal struct Sums
    {
        /// <summary>y − Σ h·mean.</summary>
        public ComplexLanes Residual;

        /// <summary>N0 + Σ |h|²·variance.</summary>
        public RealLanes InterferencePlusNoise;
    }
}
