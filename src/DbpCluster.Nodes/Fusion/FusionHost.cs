using Akka.Actor;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Stages;
using DbpCluster.Nodes.Protocol;
using DbpCluster.Nodes.Transport;

namespace DbpCluster.Nodes.Fusion;

/// <summary>The one orchestration: runs the fusion actor to its end. The modes differ only in where its nodes come from.</summary>
internal static class FusionHost
{
    /// <summary>Runs the experiment, and stops the system.</summary>
    /// <remarks><paramref name="findNodes"/> gets the fusion actor and the process's workers.</remarks>
    public static async Task<RunOutcome> RunAsync(
        ActorSystem system, Experiment experiment, IRunSink sink, RunSettings settings,
        Action<IActorRef, Workers> findNodes, CancellationToken stop)
    {
        try
        {
            using var workers = new Workers(settings.Threads);
            var outcome = new TaskCompletionSource<RunOutcome>(TaskCreationOptions.RunContinuationsAsynchronously);
            var fusion = system.Spawn(Roles.Fusion, () => new FusionActor(experiment, sink, settings, workers, outcome));
            using var stopping = stop.Register(() => fusion.Tell(new EndRun(RunEnd.Interrupted), ActorRefs.NoSender));
            findNodes(fusion, workers);
            return await outcome.Task.ConfigureAwait(false);
        }
        finally
        {
            await system.StopAsync().ConfigureAwait(false);
        }
    }
}
