using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.FrontEnd;

/// <summary>The uniform quantizer with the least mean squared error for a Gaussian input (Max, IRE Trans. IT, 1960).</summary>
/// <remarks>
/// By Bussgang's theorem its output is the input times 1 − <see cref="Error"/>, plus a distortion that is uncorrelated with the
/// input. That gain is divided out.
/// </remarks>
internal sealed class UniformQuantizer
{
    public const int MostBits = 16;

    private static readonly ConcurrentDictionary<int, UniformQuantizer> Known = new();

    // The levels on each side of zero.
    private readonly int _levels;

    private UniformQuantizer(int bits)
    {
        _levels = 1 << (bits - 1);

        // The error is least where E[q²] = E[x·q]. The outermost level lies between half a deviation and eight.
        Step = Brent.FindRoot(range => Moments(range / _levels) is var (square, product) ? square - product : 0, 0.5, 8, 1e-13)
            / _levels;
        var (power, correlation) = Moments(Step);
        Error = 1 - (2 * correlation) + power;
    }

    /// <summary>The distance between levels, for an input of variance 1.</summary>
    public double Step { get; }

    /// <summary>The mean squared error for that input.</summary>
    public double Error { get; }

    /// <summary>The distortion's variance over the input's, at unit gain.</summary>
    public double Distortion => Error / (1 - Error);

    public static UniformQuantizer Of(int bits) => Known.GetOrAdd(bits, static bits => new(bits));

    /// <summary>
    /// Converts the real and the imaginary part of every <paramref name="stride"/>-th sample, which has that power.
    /// </summary>
    [MethodImpl(Kernel)]
    public void Convert(Span<ComplexLanes> samples, int stride, RealLanes power)
    {
        var step = Vector.SquareRoot(Max(power, Lanes.Of(Tiny)) * 0.5f) * (float)Step;
        RealLanes toSteps = RealLanes.One / step, toLevel = step * (float)(1 / (1 - Error));
        RealLanes lowest = new(-_levels), highest = new(_levels - 1), half = new(0.5f);
        for (var at = 0; at < samples.Length; at += stride)
        {
            var steps = samples[at] * toSteps;
            samples[at] = new ComplexLanes(
                Min(Max(Vector.Floor(steps.Re), lowest), highest) + half,
                Min(Max(Vector.Floor(steps.Im), lowest), highest) + half) * toLevel;
        }
    }

    /// <summary>E[q²] and E[x·q], as sums over the thresholds.</summary>
    private (double Square, double Product) Moments(double step)
    {
        double square = 0.25, product = Normal.PDF(0, 1, 0);
        for (var i = 1; i < _levels; i++)
        {
            square += 4 * i * Normal.CDF(0, 1, -i * step);
            product += 2 * Normal.PDF(0, 1, i * step);
        }

        return (step * step * square, step * product);
    }
}
