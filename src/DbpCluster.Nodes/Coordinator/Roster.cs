using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Phy.Detection;

namespace DbpCluster.Nodes.Coordinator;

/// <summary>
/// Which node holds which cluster. Nodes are all alike: each takes the first free cluster, and the rest are spares.
/// </summary>
internal sealed class Roster(Campaign campaign, IRunSink sink)
{
    private readonly List<Node> _nodes = [];
    private readonly Dictionary<int, Node> _sessions = [];
    private readonly Node?[] _holders = new Node?[campaign.NodesNeeded];
    private readonly string?[] _lastLost = new string?[campaign.NodesNeeded];
    private int _lastSession;

    public IReadOnlyList<Node> Nodes => _nodes;

    /// <summary>Those that have answered.</summary>
    public IEnumerable<Node> Present => _nodes.Where(node => node.Status is not null);

    public int Needed => _holders.Length;

    public int Active => _holders.Count(holder => holder is not null);

    public Node? OfSession(int session) => _sessions.GetValueOrDefault(session);

    /// <summary>The nodes that hold the first so many clusters, by cluster. Some may be missing.</summary>
    public Placement Place(int clusters) => new([.. _holders.Take(clusters).OfType<Node>()], clusters);

    /// <summary>Names the clusters without a node, each with the node that it lost.</summary>
    public string Vacancies()
    {
        const int MostNamed = 8;
        string[] vacant = [.. Enumerable.Range(0, Needed).Where(cluster => _holders[cluster] is null)
            .Select(cluster => Partition.NameOf(cluster) + (_lastLost[cluster] is { } lost ? $" (lost {lost})" : ""))];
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
        node.Open(++_lastSession, campaign.Sweep.First.WaitSeconds);
        _sessions[_lastSession] = node;
    }

    /// <summary>Gives a node that has just answered for the first time a cluster, if one is free.</summary>
    public void Admit(Node node)
    {
        if (!Seat(node))
        {
            sink.NodeChanged(new NodeEvent(NodeChange.Joined, node.Name, node.LinkName));
        }
    }

    public void Lose(Node node, string reason)
    {
        _nodes.Remove(node);
        _sessions.Remove(node.Link.Session);
        if (node.Status is not null)
        {
            sink.NodeChanged(new NodeEvent(NodeChange.Lost, node.Name, node.LinkName, reason));
        }

        if (node.Cluster is { } cluster)
        {
            (_holders[cluster], _lastLost[cluster]) = (null, node.Name);
            if (Present.Where(other => other.Cluster is null).MinBy(other => other.UnansweredPulses) is { } spare)
            {
                Seat(spare);
            }
        }
    }

    /// <summary>
    /// Fills the vacancies among the first so many clusters with the nodes of later ones, which would stand idle.
    /// </summary>
    public void FillFromIdle(int clusters)
    {
        while (Array.IndexOf(_holders, null) is >= 0 and var vacant && vacant < clusters
            && Array.FindLastIndex(_holders, holder => holder is not null) is var last && last >= clusters)
        {
            (var idle, _holders[last], _lastLost[last]) = (_holders[last]!, null, _lastLost[vacant]);
            Seat(idle);
        }
    }

    private bool Seat(Node node)
    {
        var cluster = Array.IndexOf(_holders, null);
        if (cluster >= 0)
        {
            (_holders[cluster], node.Cluster) = (node, cluster);
            sink.NodeChanged(
                new NodeEvent(_lastLost[cluster] is null ? NodeChange.Joined : NodeChange.Replaced, node.Name, node.LinkName));
        }

        return cluster >= 0;
    }
}
