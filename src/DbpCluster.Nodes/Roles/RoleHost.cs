using System.Buffers;
using DbpCluster.Emulation.Points;
using DbpCluster.Nodes.Protocol;
using DbpCluster.Phy.Interconnect;

namespace DbpCluster.Nodes.Roles;

/// <summary>Runs a job on a worker thread, and then what it returns on the actor's.</summary>
/// <remarks>
/// A plug-in's state is in the process that one thread talks to. So its later rounds name the <paramref name="worker"/> that
/// had the first, and a thread seldom waits for a process that another is using.
/// </remarks>
internal delegate void Work(Func<Action> job, int? worker = null);

/// <summary>What a role host needs of its node.</summary>
/// <param name="Name">The node's.</param>
/// <param name="Reach">The way to the node of that name.</param>
/// <param name="Coordinator">The link to the coordinator.</param>
/// <param name="Meter">Counts the links from its children.</param>
/// <param name="Work">Runs the arithmetic.</param>
/// <param name="JobsPerCluster">The most jobs that a cluster hands over at once. Each running job takes memory of its
/// own.</param>
internal sealed record HostNode(
    string Name, Func<string, ILinkHost> Reach, Link Coordinator, LinkMeter Meter, Work Work, int JobsPerCluster);

/// <summary>One node's part of a base station in one attempt: some clusters, fusion, or all of them, with their links.</summary>
internal sealed class RoleHost
{
    private readonly RoleAssignment _assignment;
    private readonly HostNode _site;
    private readonly ActiveClusters _active;
    private readonly Dictionary<int, LinkEnd> _ends = [];
    private readonly HashSet<Link> _links = [];
    private readonly List<ClusterRole> _clusters = [];
    private bool _hasFailed;

    public RoleHost(Point point, RoleAssignment assignment, HostNode site)
    {
        (_assignment, _site, _active) = (assignment, site, assignment.ActiveIn(point));
        var edges = _active.Topology.Edges;
        foreach (var edge in edges.Where(edge => IsHere(edge.Cluster)))
        {
            ClusterRole? role = null;
            var parent = Open(edge, isUpperEnd: false, (chunked, body) => role!.FromParent(chunked, body));
            var children = OpenBelow(edge.Cluster, (child, payload, body) => role!.FromChild(child, payload, body));
            role = new ClusterRole(
                _active, edge.Cluster, step => point.Chain.Steps.IsAir(step) ? parent.Air! : parent.Wire, children, site.Work,
                site.JobsPerCluster);
            _clusters.Add(role);
        }

        if (IsHere(Topology.Fusion))
        {
            var children = OpenBelow(Topology.Fusion, (child, payload, body) => Fusion!.Accept(child, payload, body));
            Fusion = new FusionRole(
                _active, children, assignment.Threads,
                site.Work, report => site.Coordinator.Send(new FusionProgress(assignment.Attempt), report.ToBytes()));
        }

        var leaving = edges.Where(edge => IsHere(edge.Parent) != IsHere(edge.Cluster)).ToLookup(edge => IsHere(edge.Parent));
        site.Meter.Connect(
            leaving[true].Select(edge => assignment.LinkOf(_active, edge)),
            leaving[false].Select(edge => (_active.ClusterAt(edge.Cluster), HolderOf(edge.Parent))));
    }

    public FusionRole? Fusion { get; }

    /// <summary>Has the arithmetic of its roles compiled. It has workspaces of its own, so it may run on a worker.</summary>
    public void WarmUp()
    {
        foreach (var edge in _active.Topology.Edges.Where(edge => IsHere(edge.Cluster)).Take(1))
        {
            new ClusterProcessor(_active, edge.Cluster).WarmUp();
        }

        if (IsHere(Topology.Fusion))
        {
            new FusionProcessor(_active).WarmUp();
        }
    }

    /// <summary>
    /// Ends its attempt. A plug-in keeps its slices' state in another process, where no collector would find it.
    /// </summary>
    public void Close()
    {
        if (_active.Point.Exchange.IsOpenEnded)
        {
            List<Action> endings = [.. _clusters.SelectMany(role => role.Endings()), .. Fusion?.Endings() ?? []];

            // Not on the actor's thread, since a step may be running. Not on a worker, since those may have stopped.
            _ = Task.Run(() => endings.ForEach(end => end()));
        }

        // A worker still holds its last job, and through that this host. That must not keep every workspace.
        Fusion?.Release();
        _clusters.Clear();
        _ends.Clear();
        _links.Clear();
    }

    /// <summary>Takes a message from a link. One of an earlier attempt is dropped.</summary>
    public void Hear(IMessage message)
    {
        if (_ends.TryGetValue(message.Session, out var end) && !end.Hear(message))
        {
            Fail(end, isSilent: false);
        }
    }

    public void Wake(Link link)
    {
        if (_links.Contains(link))
        {
            link.Wake();
        }
    }

    public void Heartbeat()
    {
        foreach (var end in _ends.Values.Where(end => !end.Heartbeat()))
        {
            Fail(end, isSilent: true);
        }
    }

    private string HolderOf(int place) => _assignment.HolderOf(_active.ClusterAt(place));

    private bool IsHere(int place) => HolderOf(place) == _site.Name;

    private Children OpenBelow(int place, Action<int, SlicePayload, ReadOnlySequence<byte>> deliver)
    {
        Link LinkTo(Edge edge, int child) =>
            Open(edge, isUpperEnd: true, (chunked, body) => deliver(child, (SlicePayload)chunked, body)).Wire;
        return new(_active.Topology, place, [.. _active.Topology.Below(place).Select(LinkTo)]);
    }

    /// <summary>An end of a link of the interconnect, and beside it the air's, in a downlink.</summary>
    private (Link Wire, Link? Air) Open(Edge edge, bool isUpperEnd, Action<IChunkedMessage, ReadOnlySequence<byte>> deliver)
    {
        var (peer, id) = (HolderOf(isUpperEnd ? edge.Cluster : edge.Parent), _assignment.LinkOf(_active, edge));
        var host = _site.Reach(peer);
        Action<Packet>? Counter(bool isUp) => isUpperEnd ? packet => _site.Meter.Count(id, packet, isUp) : null;
        return (End(isAir: false), _active.Point.Chain.HasAir ? End(isAir: true) : null);

        Link End(bool isAir)
        {
            var link = new Link(_assignment.SessionOf(id, isUp: !isUpperEnd, isAir), host)
            {
                Shape = isAir ? new() : _active.Point.Scenario.Link,
                Sending = Counter(isUp: false),
            };
            _ends[_assignment.SessionOf(id, isUp: isUpperEnd, isAir)] =
                new LinkEnd(peer, host, link, deliver) { Receiving = Counter(isUp: true) };
            _links.Add(link);
            return link;
        }
    }

    private void Fail(LinkEnd end, bool isSilent)
    {
        if (!_hasFailed)
        {
            _hasFailed = true;
            _site.Coordinator.Send(new LinkFailed(_assignment.Attempt, end.Peer, isSilent));
        }
    }
}
