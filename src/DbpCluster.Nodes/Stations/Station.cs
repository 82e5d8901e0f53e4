using System.Buffers;
using DbpCluster.Emulation.Stages;
using DbpCluster.Nodes.Protocol;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Interconnect;

namespace DbpCluster.Nodes.Stations;

/// <summary>Runs a job on a worker thread, and then what it returns on the actor's.</summary>
/// <remarks>
/// A plug-in's state is in the process that one thread talks to. So its later rounds name the <paramref name="worker"/> that
/// had the first, and a thread seldom waits for a process that another is using.
/// </remarks>
internal delegate void Work(Func<Action> job, int? worker = null);

/// <summary>What a station needs of its node.</summary>
/// <param name="Name">The node's.</param>
/// <param name="Reach">The way to the node of that name.</param>
/// <param name="Coordinator">The link to the coordinator.</param>
/// <param name="Meter">Counts the links from its children.</param>
/// <param name="Work">Runs the arithmetic.</param>
/// <param name="JobsPerCluster">The most jobs that a cluster hands over at once. Each running job takes memory of its
/// own.</param>
internal sealed record StationSite(
    string Name, Func<string, ILinkHost> Reach, Link Coordinator, LinkMeter Meter, Work Work, int JobsPerCluster);

/// <summary>One node's part of a base station in one attempt: a cluster, fusion, or all of them, with their links.</summary>
internal sealed class Station
{
    private readonly Casting _casting;
    private readonly StationSite _site;
    private readonly Team _team;
    private readonly Dictionary<int, LinkEnd> _ends = [];
    private readonly HashSet<Link> _links = [];
    private readonly List<ClusterRole> _clusters = [];
    private bool _hasFailed;

    public Station(Point point, Casting casting, StationSite site)
    {
        (_casting, _site, _team) = (casting, site, casting.TeamIn(point));
        var edges = _team.Topology.Edges;
        foreach (var edge in edges.Where(edge => IsHere(edge.Cluster)))
        {
            ClusterRole? role = null;
            var parent = Open(edge, isUpperEnd: false, (parcel, body) => role!.FromParent(parcel, body));
            var children = OpenBelow(edge.Cluster, (child, payload, body) => role!.FromChild(child, payload, body));
            role = new ClusterRole(
                _team, edge.Cluster, step => point.Chain.IsAir(step) ? parent.Air! : parent.Wire, children, site.Work,
                site.JobsPerCluster);
            _clusters.Add(role);
        }

        if (IsHere(Topology.Fusion))
        {
            var children = OpenBelow(Topology.Fusion, (child, payload, body) => Fusion!.Accept(child, payload, body));
            Fusion = new FusionRole(
                _team, children, casting.Threads,
                site.Work, report => site.Coordinator.Send(new FusionProgress(casting.Attempt), report.ToBytes()));
        }

        var leaving = edges.Where(edge => IsHere(edge.Parent) != IsHere(edge.Cluster)).ToLookup(edge => IsHere(edge.Parent));
        site.Meter.Connect(
            leaving[true].Select(edge => casting.LinkOf(_team, edge)), leaving[false].Select(edge => HolderOf(edge.Parent)));
    }

    public FusionRole? Fusion { get; }

    /// <summary>Has the arithmetic of its roles compiled. It has workspaces of its own, so it may run on a worker.</summary>
    public void WarmUp()
    {
        foreach (var edge in _team.Topology.Edges.Where(edge => IsHere(edge.Cluster)).Take(1))
        {
            new ClusterStage(_team, edge.Cluster).WarmUp();
        }

        if (IsHere(Topology.Fusion))
        {
            new FusionStage(_team).WarmUp();
        }
    }

    /// <summary>
    /// Ends its attempt. A plug-in keeps its slices' state in another process, where no collector would find it.
    /// </summary>
    public void Close()
    {
        if (_team.Point.Exchange.IsOpenEnded)
        {
            List<Action> endings = [.. _clusters.SelectMany(role => role.Endings()), .. Fusion?.Endings() ?? []];

            // Not on the actor's thread, since a step may be running. Not on a worker, since those may have stopped.
            _ = Task.Run(() => endings.ForEach(end => end()));
        }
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

    public void Pulse()
    {
        foreach (var end in _ends.Values.Where(end => !end.Pulse()))
        {
            Fail(end, isSilent: true);
        }
    }

    private string HolderOf(int place) => _casting.HolderOf(_team.ClusterAt(place));

    private bool IsHere(int place) => HolderOf(place) == _site.Name;

    private Children OpenBelow(int place, Action<int, SlicePayload, ReadOnlySequence<byte>> deliver) => new(_team.Topology, place,
    [
        .. _team.Topology.Below(place).Select(
            (edge, child) => Open(edge, isUpperEnd: true, (parcel, body) => deliver(child, (SlicePayload)parcel, body)).Wire),
    ]);

    /// <summary>An end of a link of the interconnect, and beside it the air's, in a downlink.</summary>
    private (Link Wire, Link? Air) Open(Edge edge, bool isUpperEnd, Action<IParcel, ReadOnlySequence<byte>> deliver)
    {
        var (peer, id) = (HolderOf(isUpperEnd ? edge.Cluster : edge.Parent), _casting.LinkOf(_team, edge));
        var host = _site.Reach(peer);
        Action<Packet>? Counter(bool isUp) => isUpperEnd ? packet => _site.Meter.Count(id, packet, isUp) : null;
        return (End(isAir: false), _team.Point.Chain.HasAir ? End(isAir: true) : null);

        Link End(bool isAir)
        {
            var link = new Link(_casting.SessionOf(edge, isUp: !isUpperEnd, isAir), host)
            {
                Shape = isAir ? new() : _team.Point.Scenario.Link,
                Sending = Counter(isUp: false),
            };
            _ends[_casting.SessionOf(edge, isUp: isUpperEnd, isAir)] =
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
            _site.Coordinator.Send(new LinkFailed(_casting.Attempt, end.Peer, isSilent));
        }
    }
}
