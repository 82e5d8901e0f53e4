using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.ScenarioFiles;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Interconnect;

namespace DbpCluster.Studies.Planning;

/// <summary>The partitions and the shapes that the planner tries.</summary>
internal sealed record SearchSpace(IReadOnlyList<Partition> Partitions, IReadOnlyList<Shape> Shapes)
{
    /// <summary>What was asked for, with a default for either list that is empty.</summary>
    /// <remarks>
    /// Those are every topology, and the scenario's partition. If a node cannot hold that partition's clusters, the fewest equal
    /// ones that it can hold are tried too.
    /// </remarks>
    public static SearchSpace Of(Scenario scenario, IEnumerable<Partition> partitions, IEnumerable<TopologyKind> topologies)
    {
        List<Partition> usual = [scenario.Clusters];
        if (scenario.Budget.AntennasPerCluster is { } most && scenario.Clusters.Sizes.Max() > most)
        {
            usual.Add(Partition.Even(scenario.Antennas, Math.Min(((scenario.Antennas - 1) / most) + 1, Partition.MostClusters)));
        }

        var kinds = topologies.ToList() is [_, ..] asked ? asked : [.. Enum.GetValues<TopologyKind>()];
        var shapes = kinds.Select(kind => new Shape(kind, (int?)scenario.Find(TopologyKeys.FanIn)))
            .Concat(scenario.Receivers.Select(scenario.ShapeOf).Where(shape => kinds.Contains(shape.Kind)));
        var tried = partitions.ToList() is [_, ..] given ? given : usual;

        // A network's sites must suit each partition, as they would in a scenario.
        foreach (var clusters in scenario.IsNetwork ? tried : [])
        {
            var other = scenario with { Clusters = clusters, Receivers = new Scenario().Receivers };
            ScenarioReader.Read(ScenarioDocument.Parse(ScenarioWriter.Write(other), $"the plan for {clusters.Count} clusters"));
        }

        return new([.. tried.Distinct()], [.. shapes.Distinct().OrderBy(shape => shape.Kind)]);
    }

    /// <summary>Those that link these clusters differently. Of two clusters, for example, a tree is a star.</summary>
    public IEnumerable<Shape> ShapesOn(Partition clusters) =>
        Shapes.DistinctBy(shape => string.Join(' ', shape.Parents(clusters.Count)));
}
