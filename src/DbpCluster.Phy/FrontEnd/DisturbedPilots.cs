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
    private readonly int _strongest = Array.IndexOf(amplitudes, 1);
    private readonly HermitianInverse _inverter = new(plan.Directions);
    private readonly LaneBuffer<ComplexLanes> _gram = new(plan.Directions * plan.Directions);
    private readonly LaneBuffer<ComplexLanes> _inverse = new(plan.Directions * plan.Directions);
    private readonly LaneBuffer<RealLanes> _loading = new(plan.Directions), _eigenvalues = new(plan.Directions);
    private readonly LaneBuffer<RealLanes> _kept = new(plan.Directions);
    private readonly LaneBuffer<ComplexLanes> _symbols = new(plan.Directions);
    private readonly LaneBuffer<ComplexLanes> _matched = new(plan.Directions);
    private readonly LaneBuffer<ComplexLanes> _passed = new(amplitudes.Length * plan.Directions);
    private readonly LaneBuffer<ComplexLanes> _column = new(amplitudes.Length);
    private readonly LaneBuffer<ComplexLanes> _term = new(amplitudes.Length);

    /// <summary>Adds the disturbance to a group's estimates of H, and widens D and G by the errors that it leaves.</summary>
    /// <param name="group">The blocks.</param>
    /// <param name="reception">Holds the estimates.</param>
    /// <param name="freeDimensions">If G is estimated, <see cref="InterferenceEstimator.FreeDimensions"/>.</param>
    [MethodImpl(Kernel)]
    public void Apply(in BlockGroup group, Reception reception, RealLanes? freeDimensions)
    {
        Span<ComplexLanes> channel = reception.Channel.Complexes(group.Index), g = _passed.Span, column = _column.Span;
        Span<RealLanes> diagonal = reception.WhiteNoise, eigenvalues = _eigenvalues.Span, keptOfInterference = _kept.Span;
        for (var at = 0; at < g.Length; at++)
        {
            g[at] = reception.Interferers[at] * Of(amplitudes[at / plan.Directions]);
        }

        var (streams, suppresses) = (group.Cluster.Streams, plan.Settings.Whitens && !plan.Split.IsJoint && g.Length > 0);
        if (suppresses)
        {
            // An estimated G has orthogonal columns. For a given one, the mean eigenvalue of G·Gᴴ stands for all.
            LaneMatrix.Gram(g, plan.Directions, _gram.Span);
            LaneMatrix.ColumnEnergies(g, eigenvalues);
            eigenvalues[..(freeDimensions is null ? ^0 : 0)].Fill(LaneMatrix.Energy(g) / Math.Min(plan.Directions, amplitudes.Length));
        }

        // The estimator could not allow for the white part of estimated interference. So its estimates shrink further.
        var allowedFor = group.Levels is null ? Of((float)levels.FrontEndNoise) : group.PerLane(own => (float)own.FrontEndNoise);
        var unforeseen = freeDimensions is null ? default : Max(diagonal[_strongest] - allowedFor, default);
        RealLanes keptOfWhite = default, errorShare = default;
        keptOfInterference.Clear();
        for (var stream = 0; stream < streams; stream++)
        {
            var (noiseGain, power) = EstimateOf(group, stream);
            var (amplitude, shrinkage) = (Vector.SquareRoot(noiseGain), power / (power + (noiseGain * unforeseen)));
            var met = reception.OnPilotOf(stream);
            for (var n = 0; n < column.Length; n++)
            {
                column[n] = channel[(n * streams) + stream].Plus(met[n], amplitude * amplitudes[n]);
            }

            if (suppresses)
            {
                Suppress(g, (power / noiseGain) + unforeseen);
            }

            for (var n = 0; n < column.Length; n++)
            {
                channel[(n * streams) + stream] = column[n] * shrinkage;
            }

            var kept = noiseGain * shrinkage;
            (keptOfWhite, errorShare) = (keptOfWhite + kept, errorShare + ((RealLanes.One - shrinkage) / streams));
            for (var j = 0; j < eigenvalues.Length; j++)
            {
                keptOfInterference[j] += shrinkage * kept / (RealLanes.One + (eigenvalues[j] * (kept / power)));
            }
        }

        // In one block that white part is only J directions, which are in the estimates too. So the array adds it up coherently.
        var coherentGain = RealLanes.One + (errorShare * freeDimensions.GetValueOrDefault() / Math.Max(plan.Settings.Interferers, 1));
        for (var n = 0; n < diagonal.Length; n++)
        {
            var row = reception.Interferers.Slice(n * plan.Directions, plan.Directions);
            diagonal[n] += (diagonal[n] - allowedFor) * (coherentGain - RealLanes.One) * (amplitudes[n] * amplitudes[n]);
            diagonal[n] += keptOfWhite * (amplitudes[n] * amplitudes[n]) * (diagonal[n] - allowedFor);
            if (plan.Split.IsJoint)
            {
                // Where a mode's filter lets through less than the strongest one's, the error departs from G.
                diagonal[n] += keptOfWhite * ((1 - amplitudes[n]) * (1 - amplitudes[n])) * LaneMatrix.Energy(row);
            }

            for (var j = 0; j < row.Length; j++)
            {
                row[j] *= Vector.SquareRoot(RealLanes.One + keptOfInterference[j]);
            }
        }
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
