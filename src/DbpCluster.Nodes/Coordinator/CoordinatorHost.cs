using Akka.Actor;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Nodes.Protocol;
using DbpCluster.Nodes.Transport;

namespace DbpCluster.Nodes.Coordinator;

/// <summary>The one orchestration: runs the coordinator to its end. The modes differ only in where its nodes come from.</summary>
internal static class CoordinatorHost
{
    /// <summary>Runs the sweep, and stops the system.</summary>
    /// <remarks><paramref name="findNodes"/> gets the coordinator and the process's workers.</remarks>
    public static async Task<RunOutcome> RunAsync(
        ActorSystem system, PreparedSweep prepared, IRunSink sink, RunSettings settings,
        Action<IActorRef, Workers> findNodes, CancellationToken stop)
    {
        try
        {
            using var workers = new Workers(settings.Threads);
            var outcome = new TaskCompletionSource<RunOutcome>(TaskCreationOptions.RunContinuationsAsynchronously);
            var fusion = system.Spawn(MemberRoles.Fusion, () => new CoordinatorActor(prepared, sink, settings, workers, outcome));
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
