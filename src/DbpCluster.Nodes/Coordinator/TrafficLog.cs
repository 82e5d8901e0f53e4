using System.Diagnostics;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Nodes.Protocol;
using DbpCluster.Phy.Interconnect;

namespace DbpCluster.Nodes.Coordinator;

/// <summary>Collects every node's counts, and turns them into the log's lines. Each byte is in one line.</summary>
/// <remarks>
/// The coordinator's transport counts all traffic with each node. A link between two other nodes is counted at its upper end,
/// which has to be asked.
/// </remarks>
/// <param name="registry">The nodes.</param>
/// <param name="sink">Takes the lines.</param>
/// <param name="hasWire">Whether the links cross a network.</param>
internal sealed class TrafficLog(NodeRegistry registry, IRunSink sink, bool hasWire)
{
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly Dictionary<int, Attempt> _latest = [];
    private readonly Dictionary<LinkId, (long All, long Degraded)> _vectors = [];
    private readonly List<(LinkInterval Line, bool IsOfPoint)> _others = [];
    private LinkCounts _counts = new();
    private Topology? _topology;

    public TimeSpan SinceLastLines => _clock.Elapsed;

    /// <summary>Whether some node has been asked for its counts, and has not answered.</summary>
    public bool AwaitsCounts => registry.Nodes.Any(node => node.CountsOwed > 0);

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
            _vectors[link] = (all + vectors, degraded + (attempt.Active.IsDegraded ? vectors : 0));
        }
    }

    /// <summary>
    /// Takes a node's bytes from the coordinator's transport, for the next lines. A lost node has no later chance.
    /// </summary>
    public void CollectWire(Node node)
    {
        if (node is not { Wire: { } wire, Status: { } status })
        {
            return;
        }

        var taken = wire.Take();
        var bytes = taken.Total;
        var attempt = node.Seat is { } seat ? _latest.GetValueOrDefault(seat.Replica) : null;
        var isWorking = attempt?.Placement.Nodes.Contains(node) == true;
        var line = new LinkInterval(node.LinkName, node.Name, LinkDirection.Up, 0) { Replica = node.Seat?.Replica };
        if (isWorking && attempt!.LinksToCoordinator(node) is [_, ..] links)
        {
            taken.Book(_counts, links, above: []);
            bytes = default;
        }
        else if (!isWorking && IsFusionsChild(node))
        {
            var idle = line with { To = Topology.NameOf(Topology.Fusion) };
            _others.Add((idle with { WireBytes = bytes.Read }, false));
            _others.Add((idle with { Direction = LinkDirection.Down, WireBytes = bytes.Written }, false));
        }
        else
        {
            _others.Add((line with { Direction = LinkDirection.Control, WireBytes = bytes.Written + bytes.Read }, isWorking));
        }

        // What was still on its way over the air when an attempt ended.
        _others.Add((line with { Direction = LinkDirection.Air, WireBytes = bytes.Air }, isWorking));
        var gossip = Math.Max(status.PeerBytes - node.GossipBytesLogged, 0);
        node.GossipBytesLogged += gossip;
        _others.Add((line with { Direction = LinkDirection.Peer, WireBytes = gossip }, isWorking));
    }

    /// <summary>Writes the traffic since the last time. <paramref name="tally"/> is the point, if one has begun.</summary>
    public void Write(PointTally? tally)
    {
        var (point, seconds) = (tally?.Result, _clock.Elapsed.TotalSeconds);
        _clock.Restart();
        var nodes = registry.Present.Append(registry.Own).ToDictionary(node => node.Name);
        foreach (var node in nodes.Values)
        {
            CollectWire(node);
            _counts.Add(node.Meter?.Take() ?? new());
        }

        var open = _latest.Values.SelectMany(attempt => attempt.Links).Where(link => point is not null && IsHeld(link, nodes));
        foreach (var link in open.Concat(_vectors.Keys))
        {
            _counts.Add(link);
        }

        LinkInterval Stamped((LinkInterval Line, bool IsOfPoint) one) => point is null || !one.IsOfPoint
            ? one.Line with { Seconds = seconds }
            : one.Line with
            {
                Seconds = seconds,
                Receiver = point.Receiver,
                SnrDb = point.Axis == CurveAxis.Snr ? point.SnrDb : null,
                PowerDbm = point.Axis == CurveAxis.Power ? point.SnrDb : null,
                Point = point.Id,
                Sweep = point.Sweep?.ToString(),
            };
        LinkInterval[] lines =
        [
            .. _others.Where(one => one.Line.WireBytes > 0)
                .Concat(_counts.Links.Keys.SelectMany(link => LinesOf(link, tally), (_, line) => (line, true))).Select(Stamped)
                .OrderBy(line => (line.Replica ?? int.MaxValue, line.Link.Length, line.Link, line.Direction)),
        ];
        _counts = new();
        _vectors.Clear();
        _others.Clear();
        if (lines.Length > 0)
        {
            sink.Traffic(lines);
        }
    }

    private static bool IsHeld(LinkId link, Dictionary<string, Node> nodes) =>
        nodes.GetValueOrDefault(link.Node)?.Seat is { } seat && seat.Replica == link.Replica
        && (seat.Role == link.Cluster || seat.HoldsSeveral);

    /// <summary>Whether an idle node's traffic with the coordinator is on the link that it will have. So is a spare's.</summary>
    private bool IsFusionsChild(Node node) => node.Seat is not { } seat
        || (seat is { Replica: 0, HoldsSeveral: false } && (_topology is null or { Hops: 1 }
            || _topology.Below(Topology.Fusion).Any(link => link.Cluster == seat.Role)));

    private LinkInterval[] LinesOf(LinkId link, PointTally? tally)
    {
        var ((up, down, air), vectors) = (_counts.Links[link], _vectors.GetValueOrDefault(link));
        LinkInterval Of(LinkDirection direction, OneWayCount count) => new(Topology.NameOf(link.Cluster), link.Node, direction, 0)
        {
            To = Topology.NameOf(link.Parent),
            Replica = link.Replica,
            Vectors = vectors.All,
            DegradedVectors = vectors.Degraded,
            Messages = count.Messages,
            PayloadBytes = count.PayloadBytes,
            WireBytes = hasWire && _latest.GetValueOrDefault(link.Replica)?.IsWithinNode(link) != true ? count.WireBytes : null,
        };
        LinkInterval[] lines = [Of(LinkDirection.Up, up), Of(LinkDirection.Down, down)];
        tally?.CountWire(link.Cluster, lines[0].WireBytes, lines[1].WireBytes);
        LinkInterval[] overAir = air == default ? [] : [Of(LinkDirection.Air, air) with { Vectors = 0, DegradedVectors = 0 }];
        return [.. lines.Where(line => tally is not null || line.WireBytes > 0 || line.PayloadBytes > 0), .. overAir];
    }
}
