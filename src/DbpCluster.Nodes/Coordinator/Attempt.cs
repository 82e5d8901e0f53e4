using DbpCluster.Emulation.Points;
using DbpCluster.Nodes.Protocol;
using DbpCluster.Phy.Interconnect;

namespace DbpCluster.Nodes.Coordinator;

/// <summary>One replica's attempt at a point, with one placement. It keeps that replica's fusion supplied with frames.</summary>
/// <remarks>
/// When the placement changes, the attempt ends and its frames are dealt again. Frames are a function of their number, so nothing
/// in flight has to be saved.
/// </remarks>
internal sealed class Attempt
{
    private readonly PointTally _tally;
    private readonly FrameQueue _frames;
    private readonly Node _fusion;
    private readonly HashSet<Node> _unready;
    private readonly HashSet<long> _held = [];
    private long _wanted;
    private long _leased;
    private bool _isDraining;

    /// <param name="tally">The point.</param>
    /// <param name="frames">Its frames.</param>
    /// <param name="placement">The nodes.</param>
    /// <param name="number">See <see cref="RoleAssignment.Attempt"/>.</param>
    /// <param name="threads">The coordinator's worker threads.</param>
    public Attempt(PointTally tally, FrameQueue frames, Placement placement, int number, int threads)
    {
        (_tally, _frames, Placement, _fusion, _unready) = (tally, frames, placement, placement.Fusion!, [.. placement.Nodes]);
        Assignment = new(
            number, placement.Replica, placement.Nodes.Max(node => node.Status?.Threads ?? threads), _fusion.Name,
            [.. placement.Clusters.Select(node => node?.Name)]);
        Active = Assignment.ActiveIn(tally.Point);
        Links = [.. Active.Topology.Edges.Select(edge => Assignment.LinkOf(Active, edge))];
        UpperEnds = [.. Links.Select(link => placement.Clusters.ElementAtOrDefault(link.Parent) ?? _fusion).Distinct()];
        foreach (var node in placement.Nodes)
        {
            node.Start(tally.Point, Assignment);
        }
    }

    public Placement Placement { get; }

    public RoleAssignment Assignment { get; }

    public ActiveClusters Active { get; }

    public IReadOnlyList<LinkId> Links { get; }

    /// <summary>The nodes that count those links.</summary>
    public IReadOnlyList<Node> UpperEnds { get; }

    public bool IsReady => _unready.Count == 0;

    /// <summary>Whether it has no slice in flight, after <see cref="Drain"/>.</summary>
    public bool IsDrained { get; private set; }

    /// <summary>The node's links to fusion, if that is the coordinator's.</summary>
    public List<LinkId> LinksToCoordinator(Node node) =>
        [.. Links.Where(link => link is { Replica: 0, Parent: Topology.Fusion } && link.Node == node.Name)];

    /// <summary>Whether one node holds both ends of the link, so that it crosses no wire.</summary>
    public bool IsWithinNode(LinkId link) => Assignment.Clusters.ElementAtOrDefault(link.Parent) == link.Node;

    /// <summary>Returns true for the last node to get ready.</summary>
    public bool Ready(Node node) => _unready.Remove(node) && IsReady;

    /// <summary>
    /// Leases what fusion has asked for. It may hold only its <paramref name="share"/>, so that replicas end together.
    /// </summary>
    public void Supply(long share)
    {
        while (IsReady && Math.Min(_wanted - _leased, share - _held.Count) is > 0 and var most
            && _frames.Take((int)most) is { } lease)
        {
            _leased += lease.Count;
            for (var i = 0; i < lease.Count; i++)
            {
                _held.Add(lease.FirstFrame + i);
            }

            _fusion.Link.Send(lease);
        }
    }

    public void Take(FusionReport report)
    {
        (_wanted, IsDrained) = (report.Wanted, IsDrained || report.IsDrained);
        _tally.CountFused(report.Vectors);
        foreach (var frame in report.Frames.Where(frame => _held.Remove(frame.Frame)))
        {
            _frames.Add(frame, Active);
        }
    }

    public void Drain()
    {
        // One that holds no frame has nothing in flight.
        IsDrained |= _held.Count == 0;
        if (!_isDraining && !IsDrained)
        {
            _isDraining = true;
            _fusion.Link.Send(new Drain());
        }
    }

    /// <summary>Frees those of its nodes that are still there, and gives its frames back.</summary>
    public void End(Func<Node, bool> isThere)
    {
        _frames.Return(_held);
        foreach (var node in Placement.Nodes.Where(isThere))
        {
            node.Link.Send(new EndAttempt());
        }
    }
}
