using Akka.Actor;
using Akka.Cluster;
using DbpCluster.Emulation.Results;
using DbpCluster.Nodes.Protocol;
using DbpCluster.Nodes.Roles;
using DbpCluster.Nodes.Transport;

namespace DbpCluster.Nodes.Antenna;

/// <summary>Why an antenna node's membership ended.</summary>
internal abstract record Departure
{
    /// <summary>Fusion ended the run, or the node was told to stop.</summary>
    internal sealed record RunEnded(RunEnd End) : Departure;

    /// <summary>Fusion fell silent, or gave this node up. A downed actor system cannot join again, so a new one must.</summary>
    internal sealed record Disconnected : Departure;

    /// <summary>Fusion was reached, but Akka delivers only to the address that it advertises.</summary>
    internal sealed record Redirected(Endpoint Fusion) : Departure;

    /// <summary>It never began, since fusion's name has no address.</summary>
    internal sealed record NoSuchHost(string Host) : Departure;

    /// <summary>Fusion is no longer there, and this node was told not to wait for another.</summary>
    internal sealed record FusionGone : Departure;

    internal sealed record Refused(string Reason) : Departure;
}

/// <summary>
/// An antenna node's place in the cluster: it joins, listens for fusion's heartbeat, and passes work to its node actor.
/// </summary>
internal sealed class MemberActor : UntypedActor
{
    private const int TicksPerSecond = 4;
    private const int SilentTicksAllowed = 8 * TicksPerSecond;
    private const int JoinTicksAllowed = 20 * TicksPerSecond;

    private readonly Cluster _cluster = Cluster.Get(Context.System);
    private readonly Address _fusionAddress;
    private readonly IActorRef _fusion;
    private readonly IActorRef _antenna;
    private readonly AntennaState _state;
    private readonly TaskCompletionSource<Departure> _departure;
    private readonly LinkMeter _meter;
    private bool _joined;
    private int _silentTicks;
    private int? _session;

    public MemberActor(Endpoint fusion, AntennaState state, TaskCompletionSource<Departure> departure)
    {
        (_state, _departure) = (state, departure);
        _fusionAddress = _cluster.SelfAddress.WithHost(fusion.Host).WithPort(fusion.Port);
        _fusion = Context.System.ActorAt(_fusionAddress, MemberRoles.Fusion);
        _meter = new LinkMeter(NodeServices.Of(Context.System).Wire, WireCounters.NameOf(_fusionAddress));
        var name = WireCounters.NameOf(_cluster.SelfAddress);
        _antenna = Context.System.Spawn(
            NodeSystem.NodeActorName,
            () => new NodeActor(name, _fusion, state.Workers, _meter, state.WaitFor, Describe, state.Settings.Catalogue));
    }

    protected override void PreStart()
    {
        _cluster.Subscribe(Self, ClusterEvent.InitialStateAsEvents, typeof(ClusterEvent.IMemberEvent));
        Context.System.EventStream.Subscribe(Self, typeof(AnswersAs));
        Context.System.EventStream.Subscribe(Self, typeof(Unreached));
        OnTick();
    }

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case IMessage fromFusion:
                Hear(fromFusion);
                break;
            case Tick:
                OnTick();
                break;
            case Stop:
                if (_session is { } session)
                {
                    _fusion.Tell(new MembershipEnded(session), ActorRefs.NoSender);
                }

                _departure.TrySetResult(new Departure.RunEnded(RunEnd.Interrupted));
                break;
            case AnswersAs answer when answer.Dialled == WireCounters.NameOf(_fusionAddress):
                _departure.TrySetResult(new Departure.Redirected(answer.Advertised));
                break;
            case Unreached miss when miss.Dialled == WireCounters.NameOf(_fusionAddress) && _state.MissedFusion():
                _departure.TrySetResult(new Departure.FusionGone());
                break;
            case ClusterEvent.IMemberEvent change when change.Member.Address == _fusionAddress:
                _joined = true;
                Check(change.Member);
                break;
            case ClusterEvent.IMemberEvent change
                when change is ClusterEvent.MemberDowned or ClusterEvent.MemberRemoved
                    && change.Member.UniqueAddress == _cluster.SelfUniqueAddress:
                _departure.TrySetResult(new Departure.Disconnected());
                break;
        }
    }

    private void Hear(IMessage message)
    {
        if (_session is null)
        {
            _state.Settings.Log.Information(
                "Joined fusion at {Fusion:l} as {Node:l}.",
                WireCounters.NameOf(_fusionAddress), WireCounters.NameOf(_cluster.SelfAddress));
        }

        (_session, _silentTicks) = (message.Session, 0);
        _state.HeardFusion();
        switch (message)
        {
            case Goodbye goodbye:
                var last = new NodeStatus(goodbye.Session, true, 0, 0, 0, 0, 0, "");
                _fusion.Tell(Describe(last), ActorRefs.NoSender);
                _fusion.Tell(new MembershipEnded(goodbye.Session), ActorRefs.NoSender);
                _departure.TrySetResult(new Departure.RunEnded(goodbye.End));
                break;
            case MembershipEnded:
                _departure.TrySetResult(new Departure.Disconnected());
                break;
            default:
                _antenna.Forward(message);
                break;
        }
    }

    // Ticks are counted, not seconds, so that a process that was frozen does not blame fusion for it.
    private void OnTick()
    {
        _silentTicks++;
        if (_session is null ? _silentTicks > JoinTicksAllowed || _state.HasWaitedTooLong : _silentTicks > SilentTicksAllowed)
        {
            _departure.TrySetResult(new Departure.Disconnected());
        }

        if (!_joined)
        {
            _cluster.Join(_fusionAddress);
        }

        _state.Tick();
        _ = Task.Delay(TimeSpan.FromSeconds(1.0 / TicksPerSecond), _state.Settings.Clock).PipeTo(Self, success: () => new Tick());
    }

    private void Check(Member fusion)
    {
        var name = WireCounters.NameOf(_fusionAddress);
        if (!fusion.HasRole(MemberRoles.Fusion))
        {
            _departure.TrySetResult(new Departure.Refused($"{name} is an antenna node. Give --fusion the address of 'dbp fusion'."));
        }
        else if (MemberRoles.VersionOf(fusion) != MemberRoles.Version)
        {
            _departure.TrySetResult(new Departure.Refused(
                $"Fusion at {name} speaks {MemberRoles.VersionOf(fusion)}, and this node {MemberRoles.Version}. "
                + "Install the same release on both."));
        }
        else if (MemberRoles.PluginMismatch(fusion.Roles, _cluster.SelfRoles) is { } reason)
        {
            _departure.TrySetResult(new Departure.Refused($"This node cannot work for fusion at {name}: {reason}"));
        }
    }

    private NodeStatus Describe(NodeStatus status) => status with
    {
        PeerBytes = _meter.GossipBytes,
        ProcessId = Environment.ProcessId,
        Unreachable = string.Join(' ', _cluster.State.Members
            .Where(member => member.Address != _fusionAddress && !_cluster.FailureDetector.IsAvailable(member.Address))
            .Select(member => WireCounters.NameOf(member.Address))),
    };

    /// <summary>Leave the cluster, and say so.</summary>
    internal sealed record Stop;

    private sealed record Tick;
}
