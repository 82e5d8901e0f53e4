using System.Net;
using Akka.Actor;
using DbpCluster.Emulation;
using DbpCluster.Emulation.Results;
using DbpCluster.Nodes.Antenna;
using DbpCluster.Nodes.Protocol;
using DbpCluster.Nodes.Transport;
using DbpCluster.Phy;

namespace DbpCluster.Nodes.Launching;

/// <summary>
/// An antenna process. It joins fusion, and joins again as a new member whenever it is cut off, until the run ends.
/// </summary>
internal static class AntennaNode
{
    /// <summary>Returns how fusion ended the run, or <see cref="RunEnd.Interrupted"/> when told to stop.</summary>
    /// <remarks>Null is a fusion node that went without saying how.</remarks>
    /// <exception cref="RunFailedException">Fusion did not answer in time, or is not one that this node can work for.</exception>
    public static async Task<RunEnd?> RunAsync(
        Endpoint fusion, NodeNetwork network, RunSettings settings, FusionTimeout timeout, CancellationToken stop)
    {
        using var workers = new Workers(settings.Threads);
        var state = new AntennaState(fusion, settings, workers, timeout);
        var target = fusion;
        Departure? departure = null;
        do
        {
            var before = departure;
            switch (departure = await JoinAsync(target, network, state, stop).ConfigureAwait(false))
            {
                case Departure.NoSuchHost unknown when unknown != before:
                    settings.Log.Information("Waiting for fusion: the name {Host:l} does not resolve yet.", unknown.Host);
                    target = fusion;
                    break;
                case Departure.RunEnded ended:
                    return ended.End;
                case Departure.FusionGone:
                    return null;
                case Departure.Refused refused:
                    throw new RunFailedException(refused.Reason);
                case Departure.Redirected redirected:
                    settings.Log.Information(
                        "Fusion at {Dialled:l} advertises {Advertised:l}, so this node joins it there.",
                        $"{target}", $"{redirected.Fusion}");
                    target = redirected.Fusion;
                    break;
                default:
                    target = fusion;
                    break;
            }
        }
        while (!state.HasWaitedTooLong);

        throw new RunFailedException(
            state.HasHeardFusion ? $"Lost fusion at {fusion}, and it did not come back within {state.WaitSeconds} s."
            : departure is Departure.NoSuchHost { Host: var host }
                ? $"The name {host} did not resolve within {state.WaitSeconds} s. Check --fusion here, and --advertise on fusion."
            : $"No fusion node answered at {fusion} within {state.WaitSeconds} s. Check that 'dbp fusion' runs there, "
                + "that this machine reaches the address that it advertises, and that both have --tls or neither has.");
    }

    private static async Task<Departure> JoinAsync(
        Endpoint fusion, NodeNetwork network, AntennaState state, CancellationToken stop)
    {
        // A container's name resolves only once it runs. Until then there is no telling which interface leads to it.
        var peer = fusion.Resolve();
        if (peer is null)
        {
            if (state.MissedFusion())
            {
                return new Departure.FusionGone();
            }

            state.Tick();
            await Task.Delay(TimeSpan.FromSeconds(1), state.Settings.Clock, stop).ConfigureAwait(false);
            return new Departure.NoSuchHost(fusion.Host);
        }

        if (IPAddress.IsLoopback(network.Address) && !IPAddress.IsLoopback(peer))
        {
            throw new BadInputException(
                $"Fusion at {fusion} is beyond loopback, where the other nodes could not reach this one. "
                + "Add --listen 0.0.0.0:4054-4070 with --tls DIR or --trusted-network.");
        }

        var system = NodeSystem.StartMember(
            network, [MemberRoles.Antenna, MemberRoles.Version, .. MemberRoles.Of(state.Settings.Catalogue)], state.Settings.Log,
            network.AdvertisedHost(fusion, peer));
        var departure = new TaskCompletionSource<Departure>(TaskCreationOptions.RunContinuationsAsynchronously);
        try
        {
            var member = system.Spawn(MemberRoles.Antenna, () => new MemberActor(fusion, state, departure));
            using var stopping = stop.Register(() => member.Tell(new MemberActor.Stop(), ActorRefs.NoSender));
            return await departure.Task.ConfigureAwait(false);
        }
        finally
        {
            await system.StopAsync().ConfigureAwait(false);

            // The next membership may need the same port, and a system whose peers are out of reach is slow to free it.
            if (departure.Task is { IsCompletedSuccessfully: true, Result: Departure.Disconnected or Departure.Redirected })
            {
                await Task.WhenAny(system.WhenTerminated, Task.Delay(TimeSpan.FromSeconds(30), stop)).ConfigureAwait(false);
            }
        }
    }
}
