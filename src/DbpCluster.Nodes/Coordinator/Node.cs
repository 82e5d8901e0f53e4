using System.Text;
using DbpCluster.Emulation.Points;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Nodes.Protocol;
using DbpCluster.Nodes.Roles;
using DbpCluster.Nodes.Transport;
using DbpCluster.Phy.Channels.Stored;

namespace DbpCluster.Nodes.Coordinator;

/// <summary>A node's place in the registry.</summary>
/// <param name="Replica">From 0.</param>
/// <param name="Role">Its number among the replica's antenna nodes, or fusion's number.</param>
/// <param name="Name">The role as the log has it.</param>
/// <param name="HoldsSeveral">Whether it may hold several clusters. Otherwise its number is its cluster's.</param>
internal sealed record Seat(int Replica, int Role, string Name, bool HoldsSeveral);

/// <summary>A node as the coordinator sees it: the link that controls it, its seat, and what it has been sent.</summary>
/// <param name="name">Its address.</param>
/// <param name="host">The way to it.</param>
internal sealed class Node(string name, ILinkHost host)
{
    private (ChannelRows Rows, int First, int Count)? _rowsHeld;
    private Scenario? _scenarioHeld;

    public string Name => name;

    public ILinkHost Host => host;

    /// <summary>Its bytes at the coordinator's transport. Null in <c>local</c> mode.</summary>
    public WireCounters.Counter? Wire { get; init; }

    /// <summary>Its meter, if it is in this process. Another node must be asked.</summary>
    public LinkMeter? Meter { get; init; }

    public Link Link { get; private set; } = new(0, host);

    /// <summary>Its last answer to a heartbeat. It gets no work before the first.</summary>
    public NodeStatus? Status { get; set; }

    public Seat? Seat { get; set; }

    /// <summary>Whether it could not do its work, as for want of memory.</summary>
    public bool HasFailed { get; set; }

    public string LinkName => Seat?.Name ?? LinkInterval.Spare;

    public int UnansweredHeartbeats { get; set; }

    /// <summary>The first answer waits for the node's code to be compiled, which on a crowded machine takes many seconds.</summary>
    public int UnansweredHeartbeatsAllowed => Status is null ? 18 : 7;

    /// <summary>Times that it was asked for its links' counts, and has not answered.</summary>
    public int CountsOwed { get; set; }

    public long GossipBytesLogged { get; set; }

    /// <summary>Starts a conversation in which the node knows nothing yet.</summary>
    public void Open(int session, double waitSeconds)
    {
        (_rowsHeld, _scenarioHeld, CountsOwed) = (null, null, 0);
        Link = new Link(session, host);
        Link.Send(new Setup(waitSeconds));
    }

    public void Heartbeat() => host.Send(new Heartbeat(Link.Session, Link.Sent));

    /// <summary>
    /// Tells the node its roles in a point, with the scenario and its rows of a channel file unless it has them.
    /// </summary>
    /// <remarks>A node in this process shares the point itself.</remarks>
    public void Start(Point point, RoleAssignment assignment)
    {
        if (!host.IsRemote)
        {
            Link.Send(new SharePoint(point, assignment));
            return;
        }

        // It gets the rows from its first cluster to its last. Fusion needs none, but the channel's scale.
        var own =
            point.Topology.Edges.Where(edge => assignment.Clusters[edge.Cluster] == name).Select(edge => edge.View).ToList();
        var first = own.FirstOrDefault().FirstAntenna;
        var count = own.LastOrDefault().FirstAntenna + own.LastOrDefault().Antennas - first;
        if (point.Experiment.Stored is { } stored && _rowsHeld != (stored, first, count))
        {
            Link.SendEach(RowsTransfer.Pack(stored, first, count));
            _rowsHeld = (stored, first, count);
        }

        var text = ReferenceEquals(point.Scenario, _scenarioHeld) ? "" : ScenarioWriter.Write(point.Scenario);
        Link.Send(new StartPoint(point.SnrDb), Encoding.UTF8.GetBytes($"{assignment.ToLine()}\n{text}"));
        _scenarioHeld = point.Scenario;
    }
}
