using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.FrontEnd;

/// <summary>Completes the estimates of H where the pilots met interference or distortion, of the covariance D + G·Gᴴ.</summary>
/// <remarks>
/// A share a of that stays in each estimate. The estimator has allowed for white noise. A cluster that whitens also has G, and
/// takes the L-MMSE estimate of the interference out of each column. The error that is left counts as noise. With a joint
/// covariance it takes nothing out: the error then lies along the whole array's G, and fusion cancels it with that.
/// </remarks>
/// <param name="plan">What the cluster expects.</param>
/// <param name="estimator">It has made the estimates.</param>
/// <param name="levels">The nominal ones. Their <see cref="PowerLevels.FrontEndNoise"/> is the white noise allowed for.</param>
/// <param name="amplitudes">
/// At each antenna or mode, the amplitude that its own filter lets through, over the estimator's.
/// </param>
/// <param name="estimated">What estimates D and G, or null if they are given.</param>
internal sealed class DisturbedPilots(
    FrontEndPlan plan, IChannelEstimator estimator, PowerLevels levels, float[] amplitudes, InterferenceEstimator? estimated)
{
    // Interference that is taken as white lies in about so many dimensions, and so do the errors that it leaves in the estimates.
    // A filter that follows those errors gathers it, the more so in a large array. This is fitted: see docs/front-end.md.
    private const float DimensionsOfInterference = 16;

    private readonly int _strongest = Array.IndexOf(amplitudes, 1);
    private readonly HermitianInverse _inverter = new(plan.Directions);
    private readonly LaneBuffer<ComplexLanes> _gram = new(plan.Directions * plan.Directions);
    private readonly LaneBuffer<ComplexLanes> _inverse = new(plan.Directions * plan.Directions);
    private readonly LaneBuffer<RealLanes> _loading = new(plan.Directions), _eigenvalues = new(plan.Directions);
    private readonly LaneBuffer<ComplexLanes> _symbols = new(plan.Directions), _matched = new(plan.Directions);
    private readonly LaneBuffer<ComplexLanes> _passed = new(amplitudes.Length * plan.Directions);
    private readonly LaneBuffer<ComplexLanes> _column = new(amplitudes.Length), _term = new(amplitudes.Length);

    // What the errors of all streams add along each column of G, as a share of its power.
    private readonly LaneBuffer<RealLanes> _keptOfInterference = new(plan.Directions);

    private bool Suppresses => plan is { Settings.Whitens: true, Split.IsJoint: false, Directions: > 0 };

    /// <summary>Adds the disturbance to a group's estimates of H, and widens D and G by the errors that it leaves.</summary>
    [MethodImpl(Kernel)]
    public void Apply(in BlockGroup group, Reception reception)
    {
        PassThroughFilters(reception.Interferers);
        var allowedFor = group.Levels is null ? Of((float)levels.FrontEndNoise) : group.PerLane(own => (float)own.FrontEndNoise);
        var diagonal = reception.WhiteNoise;
        var beyond = plan.ShareBeyondWindow(group);

        // The estimator could not allow for the white part of estimated interference, nor for that which lies beyond its window.
        var unforeseen =
            estimated is null
                ? default
                : Max(diagonal[_strongest] - allowedFor, default) + (beyond * estimated.PowerAt(_strongest));
        var (keptOfWhite, errorShare) = CompleteEstimates(group, reception, unforeseen);
        for (var n = 0; n < diagonal.Length; n++)
        {
            var (white, row) = (diagonal[n] - allowedFor, (n * plan.Directions)..((n + 1) * plan.Directions));
            diagonal[n] +=
                keptOfWhite * (amplitudes[n] * amplitudes[n]) * (white + ((beyond * estimated?.PowerAt(n)) ?? default));
            diagonal[n] += white * errorShare * Math.Max((plan.Split.ArrayAntennas / DimensionsOfInterference) - 1, 0);
            if (plan.Split.IsJoint)
            {
                // Where a mode's filter lets through less than the strongest one's, the error departs from G.
                diagonal[n] +=
                    keptOfWhite * ((1 - amplitudes[n]) * (1 - amplitudes[n])) * LaneMatrix.Energy(reception.Interferers[row]);
            }

            for (var j = 0; j < plan.Directions; j++)
            {
                reception.Interferers[row][j] *= Vector.SquareRoot(RealLanes.One + _keptOfInterference.Span[j]);
            }
        }
    }

    /// <summary>Finds G as the estimator's filters let it through, with its Gram matrix and its eigenvalues.</summary>
    [MethodImpl(Kernel)]
    private void PassThroughFilters(ReadOnlySpan<ComplexLanes> interferers)
    {
        var g = _passed.Span;
        for (var at = 0; at < g.Length; at++)
        {
            g[at] = interferers[at] * Of(amplitudes[at / plan.Directions]);
        }

        if (!Suppresses)
        {
            return;
        }

        // An estimated G has orthogonal columns. For a given one, the mean eigenvalue of G·Gᴴ stands for all.
        LaneMatrix.Gram(g, plan.Directions, _gram.Span);
        LaneMatrix.ColumnEnergies(g, _eigenvalues.Span);
        if (estimated is null)
        {
            _eigenvalues.Span.Fill(LaneMatrix.Energy(g) / Math.Min(plan.Directions, amplitudes.Length));
        }
    }

    /// <summary>Disturbs each column of H, suppresses G in it, and shrinks it for white noise of this further variance.</summary>
    /// <returns>The sum of the streams' shares a, and the mean share by which they shrank.</returns>
    [MethodImpl(Kernel)]
    private (RealLanes KeptOfWhite, RealLanes ErrorShare) CompleteEstimates(
        in BlockGroup group, Reception reception, RealLanes unforeseen)
    {
        Span<ComplexLanes> channel = reception.Channel.Complexes(group.Index), column = _column.Span;
        var (streams, keptOfWhite, errorShare) = (group.Cluster.Streams, RealLanes.Zero, RealLanes.Zero);

        // The interference that stays in an estimate is the same in the other clusters, so fusion's sum adds it up coherently.
        var otherClusters = estimated is null ? 0 : ((float)plan.Split.ArrayAntennas / amplitudes.Length) - 1;
        _keptOfInterference.Span.Clear();
        for (var stream = 0; stream < streams; stream++)
        {
            var (noiseGain, power) = EstimateOf(group, stream);
            var (amplitude, shrinkage) = (Vector.SquareRoot(noiseGain), power / (power + (noiseGain * unforeseen)));
            var met = reception.OnPilotOf(stream);
            for (var n = 0; n < column.Length; n++)
            {
                column[n] = channel[(n * streams) + stream].Plus(met[n], amplitude * amplitudes[n]);
            }

            if (Suppresses)
            {
                Suppress(_passed.Span, (power / noiseGain) + unforeseen);
            }

            for (var n = 0; n < column.Length; n++)
            {
                channel[(n * streams) + stream] = column[n] * shrinkage;
            }

            var kept = noiseGain * shrinkage;
            (keptOfWhite, errorShare) = (keptOfWhite + kept, errorShare + ((RealLanes.One - shrinkage) / streams));
            for (var j = 0; j < plan.Directions; j++)
            {
                var overSignal = _eigenvalues.Span[j] * (kept / power);
                _keptOfInterference.Span[j] +=
                    ((shrinkage * kept) + (overSignal * (otherClusters / streams))) / (RealLanes.One + overSignal);
            }
        }

        return (keptOfWhite, errorShare);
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
