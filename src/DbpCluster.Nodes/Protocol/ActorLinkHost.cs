using System.Diagnostics;
using Akka.Actor;

namespace DbpCluster.Nodes.Protocol;

/// <summary>Runs a link between two actors. The owner gets the <see cref="Link"/> itself as a message when it is to wake.</summary>
internal sealed class ActorLinkHost(IActorRef owner, IActorRef peer) : ILinkHost
{
    private readonly Stopwatch _clock = Stopwatch.StartNew();

    public bool IsRemote { get; } = peer.Path.Address.HasGlobalScope;

    public TimeSpan Now => _clock.Elapsed;

    // The session says who speaks, and a sender's path would lengthen every message.
    public void Send(IMessage message) => peer.Tell(message, ActorRefs.NoSender);

    // Akka's scheduler ticks too coarsely for a delay of a few milliseconds.
    public void WakeAfter(TimeSpan delay, Link link) =>
        _ = Task.Delay((int)Math.Ceiling(delay.TotalMilliseconds)).PipeTo(owner, success: () => link);
}
