using DbpCluster.Emulation.Points;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Interconnect;

namespace DbpCluster.Studies.Planning;

/// <summary>What a candidate would send. A plug-in has no formula, so it is watched on one slice of each partition.</summary>
/// <param name="experiment">The system.</param>
/// <param name="snrDb">The SNR of that slice.</param>
internal sealed class ExpectedTraffic(Experiment experiment, double snrDb)
{
    private readonly Dictionary<(DetectorChoice, Serving, Partition), List<(Phase Phase, double[] Reals)>> _watched = [];

    public TrafficFormula Of(Scenario scenario, Receiver receiver)
    {
        var formula = TrafficFormula.Of(scenario, receiver);
        if (!formula.IsGuess)
        {
            return formula;
        }

        var key = (receiver.Detector, receiver.Serving, scenario.Clusters);
        var phases = _watched.TryGetValue(key, out var known) ? known : _watched[key] = Watch(scenario, receiver);
        return formula.WithDetectorPhases(
        [
            .. phases.Select(one => new PhaseLoad(one.Phase.IsTowardsFusion,
                formula.Topology.Carried(one.Phase, link => receiver.Format.BytesPerReal * one.Reals[link.Cluster]))),
        ]);
    }

    /// <summary>The reals per vector that each cluster of a star sends or gets in each phase.</summary>
    private List<(Phase, double[])> Watch(Scenario scenario, Receiver receiver)
    {
        var point = new Point(
            new Experiment(scenario with { Shape = default }, experiment.Stored),
            new Receiver("", receiver.Detector) { Serving = receiver.Serving }, snrDb);
        var vectors = point.Plan.Slices[0].Vectors;
        List<(Phase Phase, double[] Reals)> phases = [];
        new StandaloneDetector(point, vectors, carrier: (node, phase, message) =>
        {
            if (phases.Count == 0 || phases[^1].Phase.IsTowardsFusion != phase.IsTowardsFusion)
            {
                phases.Add((phase, new double[point.Clusters.Count]));
            }

            var links = node == Topology.Fusion ? phases[^1].Reals : phases[^1].Reals.AsSpan(node, 1);
            links.Fill(message.Sum(array => (double)array.Field.Series * array.SeriesLength) / vectors);
            return message;
        }).Detect(frame: 0);
        return phases;
    }
}
