using DbpCluster.Emulation;
using DbpCluster.Emulation.Points;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Nodes.Roles;
using DbpCluster.Phy;
using DbpCluster.Phy.Radio;

namespace DbpCluster.Nodes.Launching;

/// <summary>Which of a run's nodes this machine holds.</summary>
internal enum Hosting
{
    /// <summary>All, in one process.</summary>
    Local,

    /// <summary>All, in several processes.</summary>
    Cluster,
    FusionAlone,
}

/// <summary>Estimates a run's memory from the size of each workspace, and from how many are in use at once.</summary>
internal static class MemoryNeed
{
    private const long BytesPerProcess = 80 << 20;

    /// <exception cref="BadInputException">The run would not fit this machine.</exception>
    public static void Require(PreparedSweep prepared, Hosting hosting, int threads, Replication? replication = null)
    {
        replication ??= Replication.One;
        var (nodes, available) = (replication.NodesNeeded(prepared.MostClusters), MemoryShortage.Available);
        if (hosting == Hosting.Cluster && nodes * BytesPerProcess > available / 2)
        {
            throw new BadInputException(
                $"{nodes} antenna processes need at least {nodes * BytesPerProcess >> 20} MB, "
                + $"over half of this machine's {available >> 20} MB. "
                + "Give fewer with --nodes, use --mode local, or spread the nodes with 'dbp fusion' and 'dbp antenna'.");
        }

        // A channel file has been read by now.
        var held = GC.GetTotalMemory(forceFullCollection: prepared.HasStoredChannel);
        var processes = hosting == Hosting.Cluster ? nodes * BytesPerProcess : 0;
        foreach (var curve in prepared.Sweep.Curves.DistinctBy(Shape))
        {
            var each = Of(prepared.ExperimentOf(curve), curve.Receiver, hosting, threads, replication.Nodes);
            if (held + processes + ((replication.Count ?? 1) * each) is var need && need > available)
            {
                throw new BadInputException(
                    $"The receiver '{Wording.Excerpt($"{curve.Id}", 200)}' needs about {Wording.Bytes(need)} of memory, "
                    + $"but {Wording.Bytes(available)} are available. {MemoryShortage.Advice}");
            }
        }
    }

    // An estimate allocates the workspaces, which takes about as long as a small point. Many curves differ only in their seed.
    private static string Shape(Curve curve) => ScenarioWriter.Write(curve.Scenario.With(ScenarioKeys.Seed, 0));

    private static double Of(Experiment experiment, Receiver receiver, Hosting hosting, int threads, int nodes)
    {
        var point = new Point(experiment, receiver, snrDb: 0);
        var (slices, frames, clusters) = (point.Plan.Slices, point.Scenario.Stop.MaxFrames, point.Clusters.Sizes);
        var inFlight = Math.Min(new Credit(point, threads).Bursts, (double)frames * slices.Count);
        var framesInFlight = Math.Min(Math.Ceiling(inFlight / slices.Count) + 1, frames);
        var formula = TrafficFormula.Of(point.Scenario, receiver with { Passes = 1 });

        // A workspace serves one size of slice. With several rounds it is kept from the first to the last.
        var sizes = slices.CountBy(slice => slice.Vectors).ToList();
        double InUse(Func<int, double> bytes, double workers) => sizes.Sum(size =>
            bytes(size.Key) * Math.Min(
                point.Chain.Steps.Rounds > 1 ? inFlight : Math.Min(workers, inFlight), (double)frames * size.Value));

        var active = ActiveClusters.Whole(point);
        var processor = new FusionProcessor(active);
        var workspaces = sizes.ToDictionary(size => size.Key, size => processor.WorkspaceBytes(size.Key));
        var (_, frame, scorer) = workspaces[slices[0].Vectors];
        var keptPayloads = receiver.IteratesAtFusion ? formula.Intake * point.Grid.Vectors : 0;
        var fusion = InUse(vectors => workspaces[vectors].Slice, threads)
            + (inFlight * formula.Intake / point.Chain.Steps.Rounds * slices[0].Vectors)
            + (framesInFlight * (frame + keptPayloads))
            + (Math.Min(framesInFlight, threads) * scorer);
        if (hosting == Hosting.FusionAlone)
        {
            return fusion;
        }

        var threadsEach = hosting == Hosting.Local || clusters.Count > nodes
            ? Math.Min(Credit.JobsPerCluster(point, threads), threads)
            : threads;
        var antennas = clusters.Index().GroupBy(cluster => cluster.Item, cluster => cluster.Index)
            .Select(alike => (Count: alike.Count(), Processor: new ClusterProcessor(active, alike.Last())))
            .Sum(alike => alike.Count * (InUse(size => alike.Processor.WorkspaceBytes(size), threadsEach)
                + (threadsEach * alike.Processor.ScratchBytes())));
        antennas += receiver.SendsFeedback
            ? Math.Min(framesInFlight * slices.Count * point.Plan.BytesInMemory, KeptObservations.AllBytes)
            : 0;
        antennas += point.Scenario.IsSelective
            ? Math.Min(
                (double)point.Plan.BytesInMemory * slices.Count * frames,
                SignalCache.Shared.MostBytes * (hosting == Hosting.Cluster ? Math.Min(nodes, clusters.Count) : 1))
            : 0;
        var rows = 2.0 * sizeof(float) * point.Scenario.Antennas * (experiment.Stored?.Amplitudes.Length ?? 0);
        var copies = clusters.Count > nodes && point.Topology.Hops > 1 ? nodes : 1;
        return fusion + antennas + (hosting == Hosting.Cluster ? copies * rows : 0);
    }
}
