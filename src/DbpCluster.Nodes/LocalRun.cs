using Akka.Actor;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Stages;
using DbpCluster.Nodes.Antenna;
using DbpCluster.Nodes.Fusion;
using DbpCluster.Nodes.Transport;

namespace DbpCluster.Nodes;

/// <summary><c>local</c> mode: the fusion actor and the antenna actors in one process, sharing its workers.</summary>
internal static class LocalRun
{
    /// <summary>Enough to keep the shared threads busy, and no more, since memory grows with it.</summary>
    public static int JobsPerCluster(Scenario scenario, int threads) =>
        (int)Math.Ceiling(4.0 * threads / scenario.Receivers.Min(receiver => scenario.ClustersOf(receiver).Count));

    public static Task<RunOutcome> RunAsync(Experiment experiment, IRunSink sink, RunSettings settings, CancellationToken stop)
    {
        var system = NodeSystem.StartLocal(settings.Log);
        return FusionHost.RunAsync(system, experiment, sink, settings, SpawnAntennas, stop);

        void SpawnAntennas(IActorRef fusion, Workers workers)
        {
            var jobs = JobsPerCluster(experiment.Scenario, workers.Threads);
            for (var i = 0; i < experiment.Scenario.NodesNeeded; i++)
            {
                var name = $"local-{i}";
                var antenna = system.Spawn(
                    name, () => new AntennaActor(fusion, workers, _ => experiment, status => status, jobs));
                fusion.Tell(new NodeFound(name, antenna), ActorRefs.NoSender);
            }
        }
    }
}
