using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Exchanges;

/// <summary>Takes the message that a node sends in a phase, and returns it as it arrives.</summary>
internal delegate MessageArray[] Carrier(int node, Phase phase, MessageArray[] message);

/// <summary>Every node of an exchange with nothing but memory between them: a whole decentralized detector as one call.</summary>
internal sealed class InProcessExchange
{
    private readonly FusionSite _site;
    private readonly IFusionHalf _fusion;
    private readonly Dictionary<int, Node> _nodes = [];

    /// <param name="exchange">The detector.</param>
    /// <param name="layout">A batch.</param>
    /// <param name="topology">The clusters and their links.</param>
    /// <param name="carrier">What the links do to a message. Null leaves it as it is.</param>
    public InProcessExchange(Exchange exchange, LaneLayout layout, Topology topology, Carrier? carrier = null)
    {
        Clusters =
        [
            .. topology.Edges.Select(
                edge => new Observation(layout, edge.Antennas, exchange.Setup.Users) { Cluster = edge.Cluster }),
        ];
        _fusion = exchange.CreateFusionHalf(_site = new FusionSite(layout, topology, Clusters[0].Noise));
        foreach (var node in topology.Edges.Select(edge => edge.Cluster).Append(Topology.Fusion))
        {
            var half = node == Topology.Fusion ? _fusion : exchange.CreateClusterHalf(Clusters[node]);
            _nodes[node] = new Node(node, new Executor(exchange, topology, node, half, layout), _nodes, carrier)
            {
                Lead = node == Topology.Fusion ? exchange.FirstStepUp : 0,
            };
        }
    }

    /// <summary>The input, for the caller to fill.</summary>
    public IReadOnlyList<Observation> Clusters { get; }

    /// <summary>Says where among the caller's vectors the next batch begins.</summary>
    public void MoveTo(int firstVector)
    {
        _site.Place = new(Frame: 0, firstVector, FirstAntenna: 0);
        foreach (var cluster in Clusters)
        {
            cluster.Place = _site.Place with { FirstAntenna = _site.FirstAntennas[cluster.Cluster] };
        }
    }

    /// <summary>The fused beliefs, valid until the next call.</summary>
    public Beliefs Run()
    {
        // A node answers only once all whom it waits for have, so no message is overwritten before it is read.
        while (!_nodes[Topology.Fusion].IsDone)
        {
            foreach (var node in _nodes.Values)
            {
                node.Advance();
            }
        }

        foreach (var node in _nodes.Values)
        {
            node.Reset();
        }

        return _fusion.Result;
    }

    private sealed class Node(int number, Executor executor, Dictionary<int, Node> all, Carrier? carrier) : IPorts
    {
        // The latest message, and how many the node has sent in this batch.
        private (MessageArray[] Message, int Count) _sent;

        public bool IsDone { get; private set; }

        /// <summary>The messages that it sends before any cluster does.</summary>
        public int Lead { get; init; }

        private int Turns => _sent.Count - Lead;

        public void Reset()
        {
            if (!IsDone)
            {
                executor.End();
            }

            (IsDone, _sent) = (false, default);
        }

        public void Advance() => IsDone = IsDone || executor.Advance(this);

        // Each node sends once a round, and fusion last.
        public bool HaveCome(Phase phase, Edge[] links)
        {
            foreach (var link in links)
            {
                if (SenderOn(link, phase).Turns < Turns + (phase.IsTowardsFusion ? 1 : 0))
                {
                    return false;
                }
            }

            return true;
        }

        public MessageArray[] Receive(Phase phase, Edge link) => SenderOn(link, phase)._sent.Message is var message
            && phase.Kind == PhaseKind.Scatter ? new[] { (LaneArray)message[link.Cluster] } : message;

        public void Send(Phase phase, MessageArray[] message) =>
            _sent = (carrier?.Invoke(number, phase, message) ?? message, _sent.Count + 1);

        private Node SenderOn(Edge link, Phase phase) => all[phase.IsTowardsFusion ? link.Cluster : Topology.Fusion];
    }
}
