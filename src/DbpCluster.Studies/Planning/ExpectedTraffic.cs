using DbpCluster.Emulation.Formats;
using DbpCluster.Emulation.Points;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Interconnect;

namespace DbpCluster.Studies.Planning;

/// <summary>What a candidate would send. A plug-in has no formula, so it is watched on one slice of each partition.</summary>
/// <param name="experiment">The system.</param>
/// <param name="snrDb">The SNR of that slice.</param>
internal sealed class ExpectedTraffic(Experiment experiment, double snrDb)
{
    private readonly Dictionary<(DetectorChoice, Serving, Partition, Shape), List<(Phase Phase, Size[] Sizes)>> _watched = [];

    public TrafficFormula Of(Scenario scenario, Receiver receiver)
    {
        var formula = TrafficFormula.Of(scenario, receiver);
        if (!formula.IsGuess)
        {
            return formula;
        }

        // Only a cluster that hears its children can send anything else than it would in a star.
        var shape = receiver.Detector.Exchange == ExchangeChoice.Sequential ? scenario.ShapeOf(receiver) : default;
        var key = (receiver.Detector, receiver.Serving, scenario.Clusters, shape);
        var phases = _watched.GetValueOrDefault(key) ?? (_watched[key] = Watch(scenario with { Shape = shape }, receiver));
        return formula.WithDetectorPhases(
        [
            .. phases.Select(one => new PhaseLoad(
                one.Phase.IsTowardsFusion,
                formula.Topology.Carried(one.Phase, link => one.Sizes[link.Cluster].In(receiver.Format)))),
        ]);
    }

    /// <summary>What each cluster sends or gets in each phase.</summary>
    private List<(Phase, Size[])> Watch(Scenario scenario, Receiver receiver)
    {
        var point = new Point(
            new Experiment(scenario, experiment.Stored), new Receiver("", receiver.Detector) { Serving = receiver.Serving },
            snrDb);
        var vectors = point.Plan.Slices[0].Vectors;
        List<(Phase Phase, Size[] Sizes)> phases = [];
        new StandaloneDetector(point, vectors, carrier: (node, phase, message) =>
        {
            if (phases.Count == 0 || phases[^1].Phase.IsTowardsFusion != phase.IsTowardsFusion)
            {
                phases.Add((phase, new Size[point.Clusters.Count]));
            }

            var links = node == Topology.Fusion ? phases[^1].Sizes : phases[^1].Sizes.AsSpan(node, 1);
            links.Fill(new(
                [.. message.Select(array => (array.Field.Format, (double)array.Field.Series * array.SeriesLength / vectors))]));
            return message;
        }).Run();
        return phases;
    }

    /// <summary>A message: each array's own format if it has one, and its reals per vector.</summary>
    private sealed record Size((string? Format, double Reals)[] Arrays)
    {
        public double In(NumberFormat usual) =>
            Arrays.Sum(array => array.Reals * (array.Format is null ? usual : NumberFormat.Named(array.Format)).BytesPerReal);
    }
}
