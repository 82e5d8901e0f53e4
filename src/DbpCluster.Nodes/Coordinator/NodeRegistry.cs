using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Phy.Interconnect;

namespace DbpCluster.Nodes.Coordinator;

/// <summary>Which node has which seat. Nodes are all alike: each takes the first free seat, and the rest are spares.</summary>
/// <remarks>
/// A replica's seats are its fusion's and then its antenna nodes', or one for all. The first is the coordinator's own.
/// </remarks>
internal sealed class NodeRegistry
{
    private readonly PreparedSweep _prepared;
    private readonly Replication _replication;
    private readonly IRunSink _sink;
    private readonly int _seatsEach;
    private readonly List<Node> _nodes = [];
    private readonly Dictionary<int, Node> _sessions = [];
    private readonly List<Node?> _holders;
    private readonly Dictionary<int, string?> _lastLost = [];
    private int _lastSession;

    public NodeRegistry(PreparedSweep prepared, Replication replication, Node own, IRunSink sink)
    {
        (_prepared, _replication, _sink, Own) = (prepared, replication, sink, own);
        (_seatsEach, Needed) = (replication.NodesEach(prepared.MostClusters), replication.NodesNeeded(prepared.MostClusters));
        _holders = [own, .. new Node?[Needed]];
        own.Seat = SeatAt(0);
        Reopen(own);
    }

    /// <summary>The node in the coordinator's process that holds the first replica's fusion. It is no antenna node.</summary>
    public Node Own { get; }

    public IReadOnlyList<Node> Nodes => _nodes;

    /// <summary>Those that have answered.</summary>
    public IEnumerable<Node> Present => _nodes.Where(node => node.Status is not null);

    /// <summary>The antenna nodes that it takes to start.</summary>
    public int Needed { get; }

    public int Active => _holders.Count(holder => holder is not null) - 1;

    /// <summary>Those in which every seat is taken. Null where the run can have only one.</summary>
    public int? CompleteReplicas =>
        _replication.Count == 1 ? null : _holders.Chunk(_seatsEach).Count(seats => !seats.Contains(null));

    private IEnumerable<Node> Spares => Present.Where(node => node is { Seat: null, HasFailed: false });

    public Node? OfSession(int session) => _sessions.GetValueOrDefault(session);

    /// <summary>Each replica's nodes for a point with these clusters.</summary>
    public List<Placement> Place(Topology topology)
    {
        var holders = _replication.NodeOfEach(topology);
        return
        [
            .. _holders.Chunk(_seatsEach).Select((seats, replica) =>
                new Placement(replica, seats[0], Array.ConvertAll(holders, node => seats[_replication.IsWhole ? 0 : node + 1]))),
        ];
    }

    /// <summary>Names the needed seats without a node, each with the node that it lost.</summary>
    public string Vacancies()
    {
        const int MostNamed = 8;
        string[] vacant =
        [
            .. from index in Enumerable.Range(1, Needed)
               where _holders[index] is null
               let seat = SeatAt(index)
               select LinkInterval.Label(seat.Name, seat.Replica)
                   + (_lastLost.GetValueOrDefault(index) is { } lost ? $" (lost {lost})" : ""),
        ];
        return string.Join(", ", vacant.Take(MostNamed))
            + (vacant.Length > MostNamed ? $" and {vacant.Length - MostNamed} more" : "");
    }

    public void Add(Node node)
    {
        _nodes.Add(node);
        Reopen(node);
    }

    public void Reopen(Node node)
    {
        _sessions.Remove(node.Link.Session);
        node.Open(++_lastSession, _prepared.Sweep.First.WaitSeconds);
        _sessions[_lastSession] = node;
    }

    /// <summary>Gives a node that has just answered for the first time a seat, if one is free or can be added.</summary>
    public void Admit(Node node)
    {
        if (_replication.Count is null && Spares.Count() >= _seatsEach && _holders.Count < Replication.Most * _seatsEach)
        {
            _holders.AddRange(new Node?[_seatsEach]);
        }

        FillVacancies();
        if (node.Seat is null)
        {
            Announce(NodeChange.Joined, node);
        }
    }

    public void Lose(Node node, string reason)
    {
        _nodes.Remove(node);
        _sessions.Remove(node.Link.Session);
        Unseat(node, reason);
    }

    /// <summary>Gives a node no more work. It stays a member, or it would join again and fail again.</summary>
    public void SetAside(Node node, string reason)
    {
        Unseat(node, reason);
        node.HasFailed = true;
    }

    /// <summary>Gives a node's seat to a spare, if there is one.</summary>
    public void SwapWithSpare(Node node)
    {
        if (Spares.FirstOrDefault() is { } spare && _holders.IndexOf(node) is >= 0 and var index)
        {
            (node.Seat, _lastLost[index]) = (null, node.Name);
            Announce(NodeChange.Joined, node);
            Put(spare, index);
        }
    }

    /// <summary>
    /// Fills the vacancies among each replica's first so many clusters with its later ones' nodes, which would stand idle.
    /// </summary>
    public void FillFromIdle(int clusters)
    {
        for (var first = 0; first < _holders.Count; first += _seatsEach)
        {
            while (_holders.IndexOf(null, first, _seatsEach) is >= 0 and var vacant && vacant <= first + clusters
                && _holders.FindLastIndex(first + _seatsEach - 1, _seatsEach, holder => holder is not null) is var last
                && last > first + clusters)
            {
                Move(last, vacant);
            }
        }
    }

    private void Unseat(Node node, string reason)
    {
        if (node is { Status: not null, HasFailed: false })
        {
            Announce(NodeChange.Lost, node, reason);
        }

        if (_holders.IndexOf(node) is >= 0 and var index)
        {
            (_holders[index], _lastLost[index]) = (null, node.Name);
            FillVacancies();
            node.Seat = null;
        }
    }

    /// <summary>A vacancy takes a spare, or else a node of a later replica that has a vacancy itself.</summary>
    private void FillVacancies()
    {
        while (_holders.IndexOf(null) is >= 0 and var vacant)
        {
            if (Spares.MinBy(spare => spare.UnansweredHeartbeats) is { } spare)
            {
                Put(spare, vacant);
            }
            else if (Donor(after: vacant / _seatsEach) is { } donor)
            {
                Move(donor, vacant);
            }
            else
            {
                return;
            }
        }
    }

    private int? Donor(int after) => Enumerable.Range(0, _holders.Count / _seatsEach).Skip(after + 1)
        .Where(replica => _holders.IndexOf(null, replica * _seatsEach, _seatsEach) >= 0)
        .SelectMany(replica => Enumerable.Range(replica * _seatsEach, _seatsEach))
        .Select(index => (int?)index).LastOrDefault(index => _holders[index!.Value] is not null);

    private void Move(int from, int to)
    {
        (var node, _holders[from], _lastLost[from]) = (_holders[from]!, null, _lastLost.GetValueOrDefault(to));
        Put(node, to);
    }

    private void Put(Node node, int index)
    {
        (_holders[index], node.Seat) = (node, SeatAt(index));
        Announce(_lastLost.GetValueOrDefault(index) is null ? NodeChange.Joined : NodeChange.Replaced, node);
    }

    private Seat SeatAt(int index)
    {
        var (replica, role) = (index / _seatsEach, (index % _seatsEach) + Topology.Fusion);
        var isShared = role != Topology.Fusion && _prepared.MostClusters > _replication.Nodes;
        var name = _replication.IsWhole ? LinkInterval.WholeReplica : isShared ? $"node-{role}" : Topology.NameOf(role);
        return new(replica, role, name, HoldsSeveral: _replication.IsWhole || isShared);
    }

    private void Announce(NodeChange change, Node node, string? reason = null) =>
        _sink.NodeChanged(new NodeEvent(change, node.Name, node.LinkName, reason) { Replica = node.Seat?.Replica });
}
