using System.Net;
using System.Net.Sockets;
using Akka.Actor;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Nodes.Transport;

namespace DbpCluster.Nodes.Launching;

/// <summary><c>cluster</c> mode on one machine: this process is fusion, and it starts a process for each other node.</summary>
internal static class ClusterRun
{
    /// <summary>
    /// Runs, and reaps its nodes. <paramref name="antennaCommand"/> is the command line of a node for a fusion address.
    /// </summary>
    public static async Task<RunOutcome> RunAsync(
        PreparedSweep prepared, IRunSink sink, RunSettings settings, Func<Endpoint, string[]> antennaCommand,
        CancellationToken stop)
    {
        // The port is chosen first, so that the nodes start up while fusion does.
        using var reservation = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        reservation.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        var address = new Endpoint(Endpoint.Loopback, ((IPEndPoint)reservation.LocalEndPoint!).Port);
        if (!OperatingSystem.IsLinux())
        {
            // Only Linux lets fusion bind a port that is still held for it.
            reservation.Close();
        }

        var needed = settings.Replicas.NodesNeeded(prepared.MostClusters);
        var processes = new AntennaProcesses(antennaCommand(address), needed, settings.Log);
        await using (processes.ConfigureAwait(false))
        {
            processes.Start(needed);
            return await FusionNode.RunAsync(prepared, sink, settings, new NodeNetwork(address), Supervise, stop)
                .ConfigureAwait(false);
        }

        void Supervise(ActorSystem system, IActorRef fusion) =>
            system.Spawn("launcher", () => new LauncherActor(processes, fusion));
    }
}
