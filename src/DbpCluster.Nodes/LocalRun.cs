using Akka.Actor;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Stages;
using DbpCluster.Nodes.Antenna;
using DbpCluster.Nodes.Fusion;
using DbpCluster.Nodes.Transport;

namespace DbpCluster.Nodes;

/// <summary><c>local</c> mode: the fusion actor and the antenna actors in one process, sharing its workers.</summary>
internal static class LocalRun
{
    public static Task<RunOutcome> RunAsync(Experiment experiment, IRunSink sink, RunSettings settings, CancellationToken stop)
    {
        var system = NodeSystem.StartLocal(settings.Log);
        return FusionHost.RunAsync(system, experiment, sink, settings, SpawnAntennas, stop);

        void SpawnAntennas(IActorRef fusion, Workers workers)
        {
            for (var i = 0; i < experiment.Scenario.NodesNeeded; i++)
            {
                var name = $"local-{i}";
                var antenna = system.Spawn(name, () => new AntennaActor(fusion, workers, _ => experiment, status => status));
                fusion.Tell(new NodeFound(name, antenna), ActorRefs.NoSender);
            }
        }
    }
}
