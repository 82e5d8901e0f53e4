using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Interconnect;

/// <summary>Takes the message that a node sends in a phase, and returns it as it arrives.</summary>
internal delegate MessageArray[] Carrier(int node, Phase phase, MessageArray[] message);

/// <summary>The executors of all nodes, with nothing but memory between them.</summary>
internal sealed class InProcessNetwork
{
    private readonly Dictionary<int, Node> _nodes = [];

    /// <param name="topology">The clusters and their links.</param>
    /// <param name="executorOf">Makes the executor of a cluster, or of fusion.</param>
    /// <param name="carrier">What the links do to a message. Null leaves it as it is.</param>
    public InProcessNetwork(Topology topology, Func<int, Executor> executorOf, Carrier? carrier = null)
    {
        foreach (var node in topology.Edges.Select(edge => edge.Cluster).Append(Topology.Fusion))
        {
            _nodes[node] = new Node(node, executorOf(node), _nodes, carrier);
        }
    }

    /// <summary>Takes one batch through all phases.</summary>
    public void Run()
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
            node.Finish();
        }
    }

    private sealed class Node(int number, Executor executor, Dictionary<int, Node> all, Carrier? carrier) : IPorts
    {
        private readonly MessageArray[] _scattered = new MessageArray[1];
        private (MessageArray[] Message, int Step)? _sent;
        private int _step;

        public bool IsDone { get; private set; }

        public void Advance() => IsDone = IsDone || executor.Advance(this);

        /// <summary>Takes fusion's last message if there is one, and gets ready for the next batch.</summary>
        public void Finish()
        {
            if (!IsDone && !executor.Advance(this))
            {
                executor.End();
            }

            (IsDone, _sent) = (false, null);
        }

        public bool HaveCome(int step, Phase phase, Edge[] links)
        {
            _step = step;
            foreach (var link in links)
            {
                if (SenderOn(link, phase) is var sender && sender._sent?.Step != step
                    && !(sender.IsDone && phase.IsTowardsFusion))
                {
                    return false;
                }
            }

            return true;
        }

        public MessageArray[]? Receive(Phase phase, Edge link)
        {
            var message = SenderOn(link, phase)._sent is var (sent, step) && step == _step ? sent : null;
            if (message is null || phase.Kind != PhaseKind.Scatter)
            {
                return message;
            }

            _scattered[0] = message[link.Cluster];
            return _scattered;
        }

        public void Send(int step, Phase phase, MessageArray[] message) =>
            _sent = (carrier?.Invoke(number, phase, message) ?? message, step);

        private Node SenderOn(Edge link, Phase phase) => all[phase.IsTowardsFusion ? link.Cluster : Topology.Fusion];
    }
}
