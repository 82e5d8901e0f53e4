using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Detection;

/// <summary>The sum-node update of one antenna in one iteration of GMP.</summary>
/// <remarks>
/// Zhang et al. 2022, equations (11) and (12). Both sum over all users but one. So the sums over all are made once, and each
/// user's own term is then taken back out. The message (m, v) leaves in information form, as (|h|²/v, h*·m/v).
/// </remarks>
internal readonly ref struct SumNode
{
    private readonly ref ComplexLanes _channel, _mean, _weighted, _weightedSum;
    private readonly ref RealLanes _variance, _precision, _precisionSum;
    private readonly ComplexLanes _residual;
    private readonly RealLanes _interferencePlusNoise, _noise;
    private readonly int _users;

    /// <summary>The sums over all users: the residual y − Σ h·mean, and N0 + Σ |h|²·variance.</summary>
    /// <param name="h">The antenna's row of H.</param>
    /// <param name="y">Its sample.</param>
    /// <param name="noise">N0.</param>
    /// <param name="symbols">The users' means and variances.</param>
    /// <param name="messages">Receives its messages.</param>
    /// <param name="sums">Has them added.</param>
    [MethodImpl(Inline)]
    public SumNode(Span<ComplexLanes> h, in ComplexLanes y, RealLanes noise, in Moments symbols, in Information messages,
        in Information sums)
    {
        _users = h.Length;
        _channel = ref MemoryMarshal.GetReference(h);
        _variance = ref First(symbols.Variance, _users);
        _mean = ref First(symbols.Mean, _users);
        _precision = ref First(messages.Precision, _users);
        _weighted = ref First(messages.WeightedMean, _users);
        _precisionSum = ref First(sums.Precision, _users);
        _weightedSum = ref First(sums.WeightedMean, _users);

        // Five separate sums, so that no multiply-add waits for another. Each |h|² waits where its precision will go.
        RealLanes rr = default, ii = default, ri = default, ir = default, interference = default;
        for (nint k = 0; k < _users; k++)
        {
            ComplexLanes entry = Unsafe.Add(ref _channel, k), symbol = Unsafe.Add(ref _mean, k);
            rr = MultiplyAdd(entry.Re, symbol.Re, rr);
            ii = MultiplyAdd(entry.Im, symbol.Im, ii);
            ri = MultiplyAdd(entry.Re, symbol.Im, ri);
            ir = MultiplyAdd(entry.Im, symbol.Re, ir);
            var gain = entry.Energy;
            Unsafe.Add(ref _precision, k) = gain;
            interference = MultiplyAdd(gain, Unsafe.Add(ref _variance, k), interference);
        }

        _residual = y - new ComplexLanes(rr - ii, ri + ir);
        _interferencePlusNoise = interference + noise;
        _noise = noise;
    }

    /// <summary>(11) and (12) in the first iteration, in which every symbol has mean 0 and variance 1.</summary>
    [MethodImpl(Kernel | MethodImplOptions.NoInlining)]
    public static void UpdateFromPrior(
        Span<ComplexLanes> h, in ComplexLanes y, in RealLanes noise, in Information messages, in Information sums)
    {
        ref RealLanes precision = ref First(messages.Precision, h.Length), precisionSum = ref First(sums.Precision, h.Length);
        ref ComplexLanes weighted = ref First(messages.WeightedMean, h.Length),
        weightedSum = ref First(sums.WeightedMean, h.Length);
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
            var message = default(ComplexLanes).PlusConjugate(entry, sample) * weight;
            gain *= weight;
            Unsafe.Add(ref precision, k) = gain;
            Unsafe.Add(ref weighted, k) = message;
            Unsafe.Add(ref precisionSum, k) += gain;
            Unsafe.Add(ref weightedSum, k) += message;
        }
    }

    /// <summary>(11) and (12) for every user.</summary>
    [MethodImpl(Kernel | MethodImplOptions.NoInlining)]
    public void Update()
    {
        for (nint k = 0; k < _users; k++)
        {
            Update(k);
        }
    }

    /// <summary>(11) and (12) for one user, after which that user's mean and variance may be overwritten.</summary>
    [MethodImpl(Inline)]
    public void Update(nint k)
    {
        var entry = Unsafe.Add(ref _channel, k);
        var gain = Unsafe.Add(ref _precision, k);

        // Rounding can push the difference below N0 when one user dominates the antenna.
        var weight = RealLanes.One / Max(MultiplySubtract(gain, Unsafe.Add(ref _variance, k), _interferencePlusNoise), _noise);
        var message = (Unsafe.Add(ref _mean, k) * gain).PlusConjugate(entry, _residual) * weight;
        gain *= weight;
        Unsafe.Add(ref _precision, k) = gain;
        Unsafe.Add(ref _weighted, k) = message;
        Unsafe.Add(ref _precisionSum, k) += gain;
        Unsafe.Add(ref _weightedSum, k) += message;
    }
}
