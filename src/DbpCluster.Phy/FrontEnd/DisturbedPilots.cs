using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.FrontEnd;

/// <summary>Completes the estimates of H where the pilots met interference or distortion, of the covariance D + G·Gᴴ.</summary>
/// <remarks>
/// A share a of that stays in each estimate. The estimator has allowed for white noise. A cluster that whitens also knows G,
/// and takes the L-MMSE estimate of the interference out of each column. The error that is left counts as noise.
/// With a joint covariance it takes nothing out. The error then lies along the whole array's G, and fusion cancels it with that.
/// </remarks>
/// <param name="plan">What the cluster expects.</param>
/// <param name="estimator">It has made the estimates.</param>
/// <param name="levels">The nominal ones. Their <see cref="PowerLevels.FrontEndNoise"/> is the white noise allowed for.</param>
/// <param name="amplitudes">
/// At each antenna or mode, the amplitude that its own filter lets through, over the estimator's.
/// </param>
internal sealed class DisturbedPilots(FrontEndPlan plan, IChannelEstimator estimator, PowerLevels levels, float[] amplitudes)
{
    private readonly HermitianInverse _inverter = new(plan.Directions);
    private readonly LaneBuffer<ComplexLanes> _gram = new(plan.Directions * plan.Directions);
    private readonly LaneBuffer<ComplexLanes> _inverse = new(plan.Directions * plan.Directions);
    private readonly LaneBuffer<RealLanes> _loading = new(plan.Directions);
    private readonly LaneBuffer<ComplexLanes> _symbols = new(plan.Directions);
    private readonly LaneBuffer<ComplexLanes> _matched = new(plan.Directions);
    private readonly LaneBuffer<ComplexLanes> _passed = new(amplitudes.Length * plan.Directions);
    private readonly LaneBuffer<ComplexLanes> _column = new(amplitudes.Length);
    private readonly LaneBuffer<ComplexLanes> _term = new(amplitudes.Length);

    /// <summary>Adds the disturbance to a group's estimates of H, and widens D and G by the errors that it leaves.</summary>
    /// <param name="group">The blocks.</param>
    /// <param name="reception">Holds the estimates.</param>
    /// <param name="found">Of an estimated G, the columns that are not zero.</param>
    [MethodImpl(Kernel)]
    public void Apply(in BlockGroup group, Reception reception, RealLanes? found)
    {
        var interferers = plan.Directions;
        Span<ComplexLanes> channel = reception.Channel.Complexes(group.Index), g = _passed.Span, column = _column.Span;
        for (var at = 0; at < g.Length; at++)
        {
            g[at] = reception.Interferers[at] * Of(amplitudes[at / interferers]);
        }

        var streams = group.Cluster.Streams;
        var eigenvalue = LaneMatrix.Energy(g) / Max(found ?? Of(Math.Min(interferers, amplitudes.Length)), RealLanes.One);
        var suppresses = plan.Settings.Whitens && !plan.Split.IsJoint && interferers > 0;
        if (suppresses)
        {
            LaneMatrix.Gram(g, interferers, _gram.Span);
        }

        RealLanes keptOfWhite = default, keptOfInterference = default;
        for (var stream = 0; stream < streams; stream++)
        {
            var (noiseGain, power) = EstimateOf(group, stream);
            var amplitude = Vector.SquareRoot(noiseGain);
            var met = reception.OnPilotOf(stream);
            for (var n = 0; n < column.Length; n++)
            {
                column[n] = channel[(n * streams) + stream].Plus(met[n], amplitude * amplitudes[n]);
            }

            if (suppresses)
            {
                Suppress(g, power / noiseGain);
            }

            for (var n = 0; n < column.Length; n++)
            {
                channel[(n * streams) + stream] = column[n];
            }

            // Along an eigenvector of G·Gᴴ, suppression leaves this much. The mean eigenvalue stands for all.
            keptOfInterference += suppresses ? noiseGain / (RealLanes.One + (eigenvalue * (noiseGain / power))) : noiseGain;
            keptOfWhite += noiseGain;
        }

        var allowedFor = group.Levels is null ? Of((float)levels.FrontEndNoise) : group.PerLane(own => (float)own.FrontEndNoise);
        var diagonal = reception.WhiteNoise;
        for (var n = 0; n < diagonal.Length; n++)
        {
            diagonal[n] += keptOfWhite * (amplitudes[n] * amplitudes[n]) * (diagonal[n] - allowedFor);
            if (plan.Split.IsJoint)
            {
                // Where a mode's filter lets through less than the strongest one's, the error departs from G.
                var departure = (1 - amplitudes[n]) * (1 - amplitudes[n]);
                diagonal[n] += keptOfWhite * departure * LaneMatrix.Energy(reception.Interferers.Slice(n * interferers, interferers));
            }
        }

        LaneMatrix.Scale(reception.Interferers, Vector.SquareRoot(RealLanes.One + keptOfInterference));
    }

    private (RealLanes NoiseGain, RealLanes Power) EstimateOf(in BlockGroup group, int stream)
    {
        Span<float> gains = stackalloc float[Count], powers = stackalloc float[Count];
        for (var lane = 0; lane < Count; lane++)
        {
            (gains[lane], powers[lane]) = estimator.EstimateOf((int)group.Blocks[lane], stream, group.Levels?[lane] ?? levels);
        }

        return (Max(new(gains), Of(Tiny)), Max(new(powers), Of(Tiny)));
    }

    /// <summary>Subtracts G·(GᴴG + ratio·I)⁻¹·Gᴴ times the column, where the ratio is its own power over a.</summary>
    [MethodImpl(Kernel)]
    private void Suppress(ReadOnlySpan<ComplexLanes> g, RealLanes ratio)
    {
        var loading = _loading.Span;
        for (var j = 0; j < loading.Length; j++)
        {
            var least = _gram.Span[(j * loading.Length) + j].Re * (HermitianInverse.LeastLoading * loading.Length);
            loading[j] = Max(ratio, least);
        }

        _inverter.Invert(_gram.Span, loading, _inverse.Span);
        LaneMatrix.AdjointTimes(g, _column.Span, _matched.Span);
        LaneMatrix.Times(_inverse.Span, _matched.Span, _symbols.Span);
        LaneMatrix.Times(g, _symbols.Span, _term.Span);
        LaneMatrix.AddScaled(_term.Span, -RealLanes.One, _column.Span);
    }
}
