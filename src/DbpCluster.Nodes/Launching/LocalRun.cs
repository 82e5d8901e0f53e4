using Akka.Actor;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Nodes.Coordinator;
using DbpCluster.Nodes.Roles;
using DbpCluster.Nodes.Transport;

namespace DbpCluster.Nodes.Launching;

/// <summary><c>local</c> mode: the coordinator and the antenna actors in one process, sharing its workers.</summary>
internal static class LocalRun
{
    public static Task<RunOutcome> RunAsync(PreparedSweep prepared, IRunSink sink, RunSettings settings, CancellationToken stop)
    {
        var system = NodeSystem.StartLocal(settings.Log);
        return CoordinatorHost.RunAsync(system, prepared, sink, settings, SpawnAntennas, stop);

        void SpawnAntennas(IActorRef fusion, Workers workers)
        {
            for (var i = 0; i < settings.Replicas.NodesNeeded(prepared.MostClusters); i++)
            {
                var (name, meter) = ($"local-{i}", new LinkMeter());
                var antenna = system.Spawn(name, () => new NodeActor(name, fusion, workers, meter));
                fusion.Tell(new NodeFound(name, antenna, meter), ActorRefs.NoSender);
            }
        }
    }
}
