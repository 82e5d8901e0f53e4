using DbpCluster.Arrays.Storage;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Theory;
using static DbpCluster.Studies.Paper.PaperScenarios;

namespace DbpCluster.Studies.Paper;

/// <summary>Tests what the paper says of partitions, by its own state evolution at 0 dB and on measured curves.</summary>
internal static class PartitionChecks
{
    private static readonly StateEvolution Theory = new(Users, snrDb: 0);

    /// <summary>The uniform partition against every other one into three clusters.</summary>
    public static Check UniformInTheory()
    {
        var others = (
            from first in Enumerable.Range(1, Antennas)
            from second in Enumerable.Range(1, first)
            let third = Antennas - first - second
            where third >= 1 && third <= second && third != first
            select Theory.FusedVariance([first, second, third])).ToList();
        return new Check(
            Claim.UniformIsWorst,
            $"Theory: fused variance of {Uniform} above the largest of the {others.Count:N0} other partitions",
            Percent(Theory.FusedVariance(Uniform.Sizes) / others.Max()),
            "%");
    }

    public static IEnumerable<Check> Uniformity(IEnumerable<MeasuredCurve> curves, Scenario scenario)
    {
        Estimate? SnrOf(Partition clusters) => On(curves, scenario, clusters).Single().SnrAtTarget;
        return NonUniform.Select(clusters => new Check(
            Claim.UniformIsWorst,
            $"{clusters} over {Uniform}, {DetectorChecks.DecodingOf(scenario)}",
            Estimate.Difference(SnrOf(Uniform), SnrOf(clusters)),
            "dB"));
    }

    public static IEnumerable<Check> Convergence(IEnumerable<MeasuredCurve> curves, Scenario scenario) =>
    [
        .. NonUniform.Select(clusters => new Check(
            Claim.ConvergesSooner,
            $"Theory: iterations that {clusters} saves to come within 1% of its fixed point",
            Estimate.Difference(IterationsToSettle(Uniform), IterationsToSettle(clusters)),
            "iterations")),
        .. NonUniform.Select(clusters => new Check(
            Claim.ConvergesSooner,
            $"Iterations that {clusters} saves to reach BER 1e-3, uncoded at {scenario.SnrDb[0]} dB",
            Estimate.Difference(
                IterationsToTarget(On(curves, scenario, Uniform)), IterationsToTarget(On(curves, scenario, clusters))),
            "iterations")),
    ];

    public static IEnumerable<Check> ClusterCounts(IEnumerable<MeasuredCurve> curves, Scenario scenario)
    {
        double[] variances =
            [.. Enumerable.Range(1, Antennas).Select(count => Theory.FusedVariance(Partition.Even(Antennas, count).Sizes))];
        yield return new Check(
            Claim.FewerClusters,
            $"Theory: smallest rise of the fused variance with one more cluster, from 1 to {Antennas}",
            Percent(variances.Zip(variances.Skip(1), (fewer, more) => more / fewer).Min()),
            "%");

        var counts = curves.Where(curve => curve.Scenario.Name == scenario.Name).ToList();
        foreach (var (fewer, more) in counts.Zip(counts.Skip(1)))
        {
            yield return new Check(
                Claim.FewerClusters,
                $"C = {fewer.Receiver.Clusters!.Count} over C = {more.Receiver.Clusters!.Count}, "
                    + DetectorChecks.DecodingOf(scenario),
                Estimate.Difference(more.SnrAtTarget, fewer.SnrAtTarget),
                "dB");
        }
    }

    private static Estimate Percent(double ratio) => Estimate.Exact(100 * (ratio - 1));

    private static IEnumerable<MeasuredCurve> On(IEnumerable<MeasuredCurve> curves, Scenario scenario, Partition clusters) =>
        curves.Where(curve => curve.Scenario.Name == scenario.Name && clusters.Equals(scenario.ClustersOf(curve.Receiver)));

    // What is left to gain shrinks by a factor an iteration, so it is interpolated like a BER, in its logarithm.
    private static Estimate? IterationsToSettle(Partition clusters)
    {
        var settled = Theory.FusedVariance(clusters.Sizes);
        var excess = Theory.Trajectory(clusters.Sizes, 2 * Iterations)
            .Select((variance, index) => (index + 1.0, (variance / settled) - 1));
        return TargetCrossing.Crossing([.. excess], 0.01) is { } iterations ? Estimate.Exact(iterations) : null;
    }

    // The crossing of a BER curve whose abscissa is the iterations.
    private static Estimate? IterationsToTarget(IEnumerable<MeasuredCurve> byIterations) => Estimate.Of(TargetCrossing.Of(
        byIterations.Select(curve =>
            curve.Points[0] with { SnrDb = curve.Receiver.Detector.Options.Get(IterationOptions.Iterations) }),
        byIterations.First().Scenario.Target));
}
