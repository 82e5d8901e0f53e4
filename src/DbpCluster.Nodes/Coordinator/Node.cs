using System.Text;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Stages;
using DbpCluster.Nodes.Protocol;
using DbpCluster.Nodes.Transport;
using DbpCluster.Phy.Channels;
using DbpCluster.Phy.Detection;

namespace DbpCluster.Nodes.Coordinator;

/// <summary>
/// An antenna node as the coordinator sees it: its link, the cluster that it holds, and its traffic since the last log line.
/// </summary>
/// <param name="name">Its address.</param>
/// <param name="host">The way to it.</param>
/// <param name="wire">Its bytes at the transport, or null in <c>local</c> mode.</param>
internal sealed class Node(string name, ILinkHost host, WireCounters.Counter? wire)
{
    private (ChannelRows Rows, int First, int Count)? _rowsHeld;
    private Scenario? _scenarioHeld;
    private (long Messages, long Bytes) _up;
    private (long Messages, long Bytes) _down;
    private (long All, long Degraded) _vectors;
    private long _peerBytesLogged;

    public string Name => name;

    public ILinkHost Host => host;

    public Link Link { get; private set; } = new(0, host);

    /// <summary>Its last answer to a pulse. It gets no work before the first.</summary>
    public NodeStatus? Status { get; set; }

    public int? Cluster { get; set; }

    public string LinkName => Cluster is { } cluster ? Partition.NameOf(cluster) : LinkInterval.Spare;

    public int UnansweredPulses { get; set; }

    /// <summary>The first answer waits for the node's code to be compiled, which on a crowded machine takes many seconds.</summary>
    public int UnansweredPulsesAllowed => Status is null ? 18 : 7;

    /// <summary>Starts a conversation in which the node knows nothing yet.</summary>
    public void Open(int session, double waitSeconds)
    {
        (_rowsHeld, _scenarioHeld) = (null, null);
        Link = new Link(session, host) { Sending = packet => Count(packet, ref _down) };
        Link.Send(new Setup(waitSeconds));
    }

    /// <summary>
    /// Tells the node its part in a point, with the scenario and the rows of a channel file unless it has them.
    /// </summary>
    /// <remarks>A node in this process shares the point itself.</remarks>
    public void Start(Point point, int cluster, int attempt)
    {
        Link.Shape = point.Scenario.Link;
        if (!host.IsRemote)
        {
            Link.Send(new SharePoint(attempt, point, cluster));
            return;
        }

        var (first, count) = (point.Clusters.FirstAntenna(cluster), point.Clusters.Sizes[cluster]);
        if (point.Experiment.Stored is { } stored && _rowsHeld != (stored, first, count))
        {
            Link.SendEach(RowsParcels.Pack(stored, first, count));
            _rowsHeld = (stored, first, count);
        }

        var text = ReferenceEquals(point.Scenario, _scenarioHeld) ? "" : ScenarioWriter.Write(point.Scenario);
        Link.Send(new StartPoint(attempt, point.SnrDb, cluster), Encoding.UTF8.GetBytes(text));
        _scenarioHeld = point.Scenario;
    }

    /// <summary>Returns the parcel that this packet completes, if any.</summary>
    public (IParcel Parcel, byte[] Body)? Receive(Packet packet)
    {
        Count(packet, ref _up);
        return Link.Receive(packet);
    }

    public void CountVectors(int vectors, bool degraded) =>
        _vectors = (_vectors.All + vectors, _vectors.Degraded + (degraded ? vectors : 0));

    /// <summary>Its traffic since the last call: up, down, and where there is a network, to its peers.</summary>
    public LinkInterval[] TakeTraffic(double seconds, PointResult? point)
    {
        var (written, read) = wire?.Take() ?? default;
        var peerBytes = Status?.PeerBytes ?? 0;
        var blank =
            new LinkInterval(LinkName, name, LinkDirection.Peer, seconds)
            {
                Receiver = point?.Receiver,
                SnrDb = point?.SnrDb,
                Point = point?.Id,
                Sweep = point?.Sweep?.ToString(),
            };
        LinkInterval Of(LinkDirection direction, (long Messages, long Bytes) payload, long wireBytes) => blank with
        {
            Direction = direction,
            Vectors = _vectors.All,
            DegradedVectors = _vectors.Degraded,
            Messages = payload.Messages,
            PayloadBytes = payload.Bytes,
            WireBytes = wire is null ? null : wireBytes,
        };

        LinkInterval[] lines =
        [
            Of(LinkDirection.Up, _up, read),
            Of(LinkDirection.Down, _down, written),
            .. peerBytes > _peerBytesLogged ? [blank with { WireBytes = peerBytes - _peerBytesLogged }] : Array.Empty<LinkInterval>(),
        ];
        (_up, _down, _vectors, _peerBytesLogged) = (default, default, default, peerBytes);
        return lines;
    }

    // Packet by packet, so that the log of a slow link shows the payload as it crosses.
    private static void Count(Packet packet, ref (long Messages, long Bytes) payload)
    {
        if (packet.Parcel is SlicePayload)
        {
            payload = (payload.Messages + (packet.IsLast ? 1 : 0), payload.Bytes + packet.Data.Count);
        }
    }
}
