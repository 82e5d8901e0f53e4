using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Detection;

/// <summary>One antenna in one iteration of GMP: equations (11) and (12) of Zhang et al. 2022.</summary>
internal readonly ref struct SumNode
{
    private readonly ref ComplexLanes _channel, _mean, _weighted, _weightedSum;
    private readonly ref RealLanes _variance, _precision, _precisionSum;
    private readonly ComplexLanes _residual;
    private readonly RealLanes _disturbance, _noise;
    private readonly int _users;

    /// <summary>Works out what the users' messages leave unexplained.</summary>
    /// <param name="h">The antenna's row of H.</param>
    /// <param name="y">Its sample.</param>
    /// <param name="noise">N0.</param>
    /// <param name="symbols">The users' means and variances.</param>
    /// <param name="messages">Receives its messages.</param>
    /// <param name="sums">Has them added.</param>
    [MethodImpl(Inline)]
    public SumNode(Span<ComplexLanes> h, in ComplexLanes y, RealLanes noise, in Edges symbols, in Edges messages, in Edges sums)
    {
        _users = h.Length;
        _channel = ref MemoryMarshal.GetReference(h);
        _variance = ref symbols.FirstReal(_users);
        _mean = ref symbols.FirstComplex(_users);
        _precision = ref messages.FirstReal(_users);
        _weighted = ref messages.FirstComplex(_users);
        _precisionSum = ref sums.FirstReal(_users);
        _weightedSum = ref sums.FirstComplex(_users);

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
        _disturbance = interference + noise;
        _noise = noise;
    }

    /// <summary>The first iteration's messages, for which every symbol has mean 0 and variance 1.</summary>
    [MethodImpl(Kernel | MethodImplOptions.NoInlining)]
    public static void SendFirst(Span<ComplexLanes> h, in ComplexLanes y, in RealLanes noise, in Edges messages, in Edges sums)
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
            var message = default(ComplexLanes).PlusConjugate(entry, sample) * weight;
            gain *= weight;
            Unsafe.Add(ref precision, k) = gain;
            Unsafe.Add(ref weighted, k) = message;
            Unsafe.Add(ref precisionSum, k) += gain;
            Unsafe.Add(ref weightedSum, k) += message;
        }
    }

    /// <summary>Its messages to all users.</summary>
    [MethodImpl(Kernel | MethodImplOptions.NoInlining)]
    public void Send()
    {
        for (nint k = 0; k < _users; k++)
        {
            Send(k);
        }
    }

    /// <summary>Its message to one user, after which that user's mean and variance may be overwritten.</summary>
    [MethodImpl(Inline)]
    public void Send(nint k)
    {
        var entry = Unsafe.Add(ref _channel, k);
        var gain = Unsafe.Add(ref _precision, k);

        // Rounding can push the difference below N0 when one user dominates the antenna.
        var weight = RealLanes.One / Max(MultiplySubtract(gain, Unsafe.Add(ref _variance, k), _disturbance), _noise);
        var message = (Unsafe.Add(ref _mean, k) * gain).PlusConjugate(entry, _residual) * weight;
        gain *= weight;
        Unsafe.Add(ref _precision, k) = gain;
        Unsafe.Add(ref _weighted, k) = message;
        Unsafe.Add(ref _precisionSum, k) += gain;
        Unsafe.Add(ref _weightedSum, k) += message;
    }
}
