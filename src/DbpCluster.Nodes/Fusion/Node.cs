using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Stages;
using DbpCluster.Nodes.Protocol;
using DbpCluster.Nodes.Transport;
using DbpCluster.Phy.Detection;

namespace DbpCluster.Nodes.Fusion;

/// <summary>
/// An antenna node as fusion sees it: its link, the cluster that it holds, and its traffic since the last log line.
/// </summary>
/// <param name="name">Its address.</param>
/// <param name="host">The way to it.</param>
/// <param name="wire">Its bytes at the transport, or null in <c>local</c> mode.</param>
internal sealed class Node(string name, ILinkHost host, WireCounters.Counter? wire)
{
    private (int First, int Count)? _rowsHeld;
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
    public void Open(int session, Experiment experiment, byte[] scenarioText)
    {
        _rowsHeld = null;
        Link = new Link(session, host) { Shape = experiment.Scenario.Link, Sending = packet => Count(packet, ref _down) };
        Link.Send(new Setup(), scenarioText);
    }

    /// <summary>Tells the node its part in a point, and sends it its rows of a channel file unless it has them.</summary>
    /// <remarks>A node in this process reads fusion's own copy.</remarks>
    public void Start(Point point, int cluster, int attempt)
    {
        var rows = (point.Clusters.FirstAntenna(cluster), point.Clusters.Sizes[cluster]);
        if (point.Experiment.Stored is { } stored && host.IsRemote && _rowsHeld != rows)
        {
            Link.SendEach(RowsParcels.Pack(stored, rows.Item1, rows.Item2));
            _rowsHeld = rows;
        }

        Link.Send(new StartPoint(attempt, point.Scenario.Receivers.ToList().IndexOf(point.Receiver), point.SnrDb, cluster));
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
            new LinkInterval(LinkName, name, LinkDirection.Peer, seconds) { Receiver = point?.Receiver, SnrDb = point?.SnrDb };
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
