using Akka.Actor;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Stages;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Nodes.Coordinator;
using DbpCluster.Nodes.Stations;
using DbpCluster.Nodes.Transport;

namespace DbpCluster.Nodes;

/// <summary><c>local</c> mode: the coordinator and the antenna actors in one process, sharing its workers.</summary>
internal static class LocalRun
{
    /// <summary>Enough to keep the shared threads busy, and no more, since memory grows with it.</summary>
    public static int JobsPerCluster(Point point, int threads) => (int)Math.Ceiling(4.0 * threads / point.Clusters.Count);

    public static Task<RunOutcome> RunAsync(PreparedSweep campaign, IRunSink sink, RunSettings settings, CancellationToken stop)
    {
        var system = NodeSystem.StartLocal(settings.Log);
        return CoordinatorHost.RunAsync(system, campaign, sink, settings, SpawnAntennas, stop);

        void SpawnAntennas(IActorRef fusion, Workers workers)
        {
            for (var i = 0; i < settings.Replicas.NodesNeeded(campaign.NodesNeeded); i++)
            {
                var (name, meter) = ($"local-{i}", new LinkMeter());
                var antenna = system.Spawn(name, () => new NodeActor(name, fusion, workers, meter));
                fusion.Tell(new NodeFound(name, antenna, meter), ActorRefs.NoSender);
            }
        }
    }
}
