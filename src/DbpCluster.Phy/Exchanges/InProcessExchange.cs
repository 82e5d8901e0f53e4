using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Exchanges;

/// <summary>Every node of an exchange with nothing but memory between them: a whole decentralized detector as one call.</summary>
internal sealed class InProcessExchange
{
    private readonly FusionHalf _fusion;
    private readonly Dictionary<int, Node> _nodes = [];

    public InProcessExchange(Exchange exchange, LaneLayout layout, Topology topology)
    {
        Clusters = [.. topology.Edges.Select(edge => new Observation(layout, edge.Antennas, exchange.Setup.Users))];
        _fusion = exchange.CreateFusionHalf(new FusionSite(layout, topology, Clusters[0].Noise));
        foreach (var node in topology.Edges.Select(edge => edge.Cluster).Append(Topology.Fusion))
        {
            IHalf half = node == Topology.Fusion ? _fusion : exchange.CreateClusterHalf(Clusters[node]);
            _nodes[node] = new Node(new Executor(exchange, topology, node, half, layout), _nodes);
        }
    }

    /// <summary>The input, for the caller to fill.</summary>
    public IReadOnlyList<Observation> Clusters { get; }

    /// <summary>The fused beliefs, valid until the next call.</summary>
    public Beliefs Run()
    {
        foreach (var node in _nodes.Values)
        {
            node.Reset();
        }

        // A node answers only once all whom it waits for have, so no message is overwritten before it is read.
        while (!_nodes[Topology.Fusion].IsDone)
        {
            foreach (var node in _nodes.Values)
            {
                node.Advance();
            }
        }

        return _fusion.Result;
    }

    private sealed class Node(Executor executor, Dictionary<int, Node> all) : IPorts
    {
        private (Phase? Phase, LaneArray[] Message) _sent;

        public bool IsDone { get; private set; }

        public void Reset() => (IsDone, _sent) = (false, default);

        public void Advance() => IsDone = IsDone || executor.Advance(this);

        public bool HaveCome(Phase phase, Edge[] links)
        {
            foreach (var link in links)
            {
                if (!ReferenceEquals(SenderOn(link, phase)._sent.Phase, phase))
                {
                    return false;
                }
            }

            return true;
        }

        public LaneArray[] Receive(Phase phase, Edge link) => SenderOn(link, phase)._sent.Message;

        public void Send(Phase phase, LaneArray[] message) => _sent = (phase, message);

        private Node SenderOn(Edge link, Phase phase) => all[phase.IsTowardsFusion ? link.Cluster : Topology.Fusion];
    }
}
