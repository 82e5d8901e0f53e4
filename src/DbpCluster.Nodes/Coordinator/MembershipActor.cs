using Akka.Actor;
using Akka.Cluster;
using DbpCluster.Nodes.Protocol;
using DbpCluster.Nodes.Transport;

namespace DbpCluster.Nodes.Coordinator;

/// <summary>Founds the cluster, tells the coordinator who joins and leaves it, and downs the members that fusion drops.</summary>
/// <remarks>A member counts from the moment that it joins. None is ever moved up: <see cref="NodeSystem"/> says why.</remarks>
internal sealed class MembershipActor(IActorRef fusion) : UntypedActor
{
    private readonly Cluster _cluster = Cluster.Get(Context.System);
    private readonly Dictionary<string, UniqueAddress> _members = [];
    private readonly HashSet<UniqueAddress> _refused = [];

    protected override void PreStart()
    {
        Context.System.EventStream.Subscribe(Self, typeof(NodeDropped));
        _cluster.Subscribe(
            Self, ClusterEvent.InitialStateAsEvents, typeof(ClusterEvent.IMemberEvent), typeof(ClusterEvent.UnreachableMember));
        _cluster.Join(_cluster.SelfAddress);
    }

    protected override void OnReceive(object message)
    {
        if (message is NodeDropped dropped && _members.TryGetValue(dropped.Name, out var address))
        {
            _cluster.Down(address.Address);
        }
        else if (message is ClusterEvent.UnreachableMember gone && _refused.Remove(gone.Member.UniqueAddress))
        {
            _cluster.Down(gone.Member.Address);
        }
        else if (message is ClusterEvent.IMemberEvent { Member: var member } && member.Address != _cluster.SelfAddress)
        {
            var name = WireCounters.NameOf(member.Address);
            var isKnown = _members.GetValueOrDefault(name) == member.UniqueAddress;
            if (member.Status is MemberStatus.Joining or MemberStatus.WeaklyUp or MemberStatus.Up)
            {
                if (!isKnown)
                {
                    _members[name] = member.UniqueAddress;
                    Welcome(member, name);
                }
            }
            else if (isKnown)
            {
                // Akka downs a member by itself only when a new one asks to join at the same address.
                _members.Remove(name);
                fusion.Tell(new NodeGone("it was restarted", name));
            }
        }
    }

    private void Welcome(Member member, string name)
    {
        var reason = member.HasRole(MemberRoles.Antenna) && MemberRoles.VersionOf(member) == MemberRoles.Version
            ? MemberRoles.PluginMismatch(_cluster.SelfRoles, member.Roles)
            : $"it speaks {MemberRoles.VersionOf(member)}, and fusion takes antenna nodes of {MemberRoles.Version}. "
                + "Install the same release on both.";
        if (reason is null)
        {
            fusion.Tell(new NodeFound(name, Context.System.ActorAt(member.Address, MemberRoles.Antenna)));
            return;
        }

        // The node finds the same reason in fusion's roles, tells its user and exits. It is downed only after that, since
        // Akka stops a downed member at once, even before it has passed on who the other members are.
        NodeServices.Of(Context.System).Log.Warning("Refused {Node:l}: {Reason:l}", name, reason);
        _refused.Add(member.UniqueAddress);
    }
}
