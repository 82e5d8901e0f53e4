using Akka.Actor;
using Akka.Cluster;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Nodes.Coordinator;
using DbpCluster.Nodes.Protocol;
using DbpCluster.Nodes.Transport;

namespace DbpCluster.Nodes.Launching;

/// <summary>The fusion process: it founds the cluster, and works with whichever antenna nodes join.</summary>
internal static class FusionNode
{
    /// <summary>Listens, waits for the nodes and runs. <paramref name="started"/> gets the system and its coordinator.</summary>
    /// <exception cref="Phy.BadInputException">The port is in use.</exception>
    public static Task<RunOutcome> RunAsync(
        PreparedSweep prepared, IRunSink sink, RunSettings settings, NodeNetwork network,
        Action<ActorSystem, IActorRef>? started, CancellationToken stop)
    {
        var system = NodeSystem.StartMember(
            network, [MemberRoles.Fusion, MemberRoles.Version, .. MemberRoles.Of(prepared.Sweep.First.Catalogue)], settings.Log);
        return CoordinatorHost.RunAsync(system, prepared, sink, settings, Found, stop);

        void Found(IActorRef fusion, Workers workers)
        {
            system.Spawn("membership", () => new MembershipActor(fusion));
            started?.Invoke(system, fusion);
            settings.Log.Information("Fusion is at {Address:l}.", WireCounters.NameOf(Cluster.Get(system).SelfAddress));
        }
    }
}
