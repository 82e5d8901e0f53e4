using System.Diagnostics;
using DbpCluster.Emulation.Results;
using DbpCluster.Nodes.Protocol;
using DbpCluster.Phy.Exchanges;

namespace DbpCluster.Nodes.Coordinator;

/// <summary>Collects every node's counts, and turns them into the log's lines. Each byte is in one line.</summary>
/// <remarks>
/// The coordinator's transport counts all traffic with each node. A link between two other nodes is counted at its upper end,
/// which has to be asked.
/// </remarks>
/// <param name="roster">The nodes.</param>
/// <param name="sink">Takes the lines.</param>
/// <param name="hasWire">Whether the links cross a network.</param>
internal sealed class TrafficLog(Roster roster, IRunSink sink, bool hasWire)
{
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly Dictionary<int, Attempt> _latest = [];
    private readonly Dictionary<LinkId, (long All, long Degraded)> _vectors = [];
    private LinkCounts _counts = new();
    private Topology? _topology;

    public TimeSpan SinceLastLines => _clock.Elapsed;

    /// <summary>Whether some node has been asked for its counts, and has not answered.</summary>
    public bool AwaitsCounts => roster.Nodes.Any(node => node.CountsOwed > 0);

    /// <summary>Asks these nodes for their links' counts, unless their meters are at hand.</summary>
    public static void AskForCounts(IEnumerable<Node> nodes)
    {
        foreach (var node in nodes.Where(node => node.Meter is null))
        {
            node.CountsOwed++;
            node.Link.Send(new CountLinks());
        }
    }

    public void BeginPoint(Topology topology)
    {
        _topology = topology;
        _latest.Clear();
    }

    /// <summary>Its links have lines from now on, also while they are idle.</summary>
    public void Open(Attempt attempt) => _latest[attempt.Placement.Replica] = attempt;

    public void Add(Node node, LinkCounts counts)
    {
        node.CountsOwed--;
        _counts.Add(counts);
    }

    public void AddVectors(Attempt attempt, long vectors)
    {
        foreach (var link in attempt.Links)
        {
            var (all, degraded) = _vectors.GetValueOrDefault(link);
            _vectors[link] = (all + vectors, degraded + (attempt.Team.IsDegraded ? vectors : 0));
        }
    }

    /// <summary>Writes the traffic since the last time. <paramref name="tally"/> is the point, if one has begun.</summary>
    public void Write(PointTally? tally)
    {
        var point = tally?.Result;
        var idle = new LinkInterval("", "", LinkDirection.Up, _clock.Elapsed.TotalSeconds);
        var busy =
            idle with { Receiver = point?.Receiver, SnrDb = point?.SnrDb, Point = point?.Id, Sweep = point?.Sweep?.ToString() };
        _clock.Restart();
        var nodes = roster.Present.Append(roster.Own).ToDictionary(node => node.Name);
        var attempts = tally is null ? [] : _latest.Values.ToList();
        Collect(nodes.Values, attempts.SelectMany(attempt => attempt.Links).Where(link => IsHeld(link, nodes)));

        var working = attempts.SelectMany(attempt => attempt.Placement.Nodes).ToHashSet();
        var ownLinks = _counts.Links.Keys.Where(link => link is { Replica: 0, Parent: Topology.Fusion })
            .ToLookup(link => link.Node);
        List<LinkInterval> lines = [];
        foreach (var node in nodes.Values.Where(node => node.Wire is not null))
        {
            var (written, read) = node.Wire!.Take();
            var own = Labelled(working.Contains(node) ? busy : idle, node);
            if (ownLinks.Contains(node.Name))
            {
                _counts.Add(ownLinks[node.Name].Last(), Crossed.OnWire(read), Crossed.OnWire(written));
            }
            else if (IsFusionsChild(node))
            {
                var link = Labelled(idle, node) with { To = Topology.NameOf(Topology.Fusion) };
                lines.AddRange(link with { WireBytes = read }, link with { Direction = LinkDirection.Down, WireBytes = written });
            }
            else
            {
                lines.Add(own with { Direction = LinkDirection.Control, WireBytes = written + read });
            }

            var gossip = Math.Max(node.Status!.PeerBytes - node.GossipBytesLogged, 0);
            node.GossipBytesLogged += gossip;
            lines.Add(own with { Direction = LinkDirection.Peer, WireBytes = gossip });
        }

        lines = [.. lines.Where(line => line.WireBytes > 0)
            .Concat(_counts.Links.Keys.SelectMany(link => LinesOf(link, busy, tally)))];
        _counts = new();
        _vectors.Clear();
        if (lines.Count > 0)
        {
            sink.Traffic([.. lines.OrderBy(line => (line.Replica ?? int.MaxValue, line.Link.Length, line.Link, line.Direction))]);
        }
    }

    private static bool IsHeld(LinkId link, Dictionary<string, Node> nodes) =>
        nodes.GetValueOrDefault(link.Node)?.Seat is { } seat && seat.Replica == link.Replica
        && (seat.Role == link.Cluster || seat.Name == LinkInterval.WholeReplica);

    private static LinkInterval Labelled(LinkInterval line, Node node) =>
        line with { Link = node.LinkName, Node = node.Name, Replica = node.Seat?.Replica };

    private void Collect(IEnumerable<Node> nodes, IEnumerable<LinkId> open)
    {
        foreach (var meter in nodes.Select(node => node.Meter).OfType<Stations.LinkMeter>())
        {
            _counts.Add(meter.Take());
        }

        foreach (var link in open.Concat(_vectors.Keys))
        {
            _counts.Add(link);
        }
    }

    /// <summary>Whether its traffic with the coordinator is on a link of the interconnect. A spare's counts as that.</summary>
    private bool IsFusionsChild(Node node) => node.Seat is not { } seat
        || (seat.Replica == 0 && (_topology is null or { Hops: 1 }
            || _topology.Below(Topology.Fusion).Any(link => link.Cluster == seat.Role)));

    private LinkInterval[] LinesOf(LinkId link, LinkInterval blank, PointTally? tally)
    {
        var ((up, down), vectors) = (_counts.Links[link], _vectors.GetValueOrDefault(link));
        LinkInterval Of(LinkDirection direction, Crossed crossed) => blank with
        {
            Link = Topology.NameOf(link.Cluster),
            To = Topology.NameOf(link.Parent),
            Node = link.Node,
            Replica = link.Replica,
            Direction = direction,
            Vectors = vectors.All,
            DegradedVectors = vectors.Degraded,
            Messages = crossed.Messages,
            PayloadBytes = crossed.PayloadBytes,
            WireBytes = hasWire ? crossed.WireBytes : null,
        };
        LinkInterval[] lines = [Of(LinkDirection.Up, up), Of(LinkDirection.Down, down)];
        tally?.CountWire(link.Cluster, lines[0].WireBytes, lines[1].WireBytes);
        return tally is not null ? lines : Array.FindAll(lines, line => line.WireBytes > 0 || line.PayloadBytes > 0);
    }
}
