using DbpCluster.Nodes.Coordinator;
using DbpCluster.Nodes.Protocol;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Interconnect;

namespace DbpCluster.Nodes.Tests;

public class NodeRegistryTests
{
    [Theory]
    [InlineData(1, false)]
    [InlineData(3, false)]
    [InlineData(3, true)]
    public void With_auto_there_are_always_as_many_replicas_as_the_nodes_allow(int clusters, bool isWhole)
    {
        var (dice, each) = (new Random(clusters), isWhole ? 1 : clusters + 1);
        var registry = new NodeRegistry(Runs.Of($"clusters: {clusters}"), new(Count: null, isWhole), NodeNamed("own"), new Recorder());
        for (var step = 0; step < 400; step++)
        {
            var before = Complete();
            var victim = registry.Nodes.Count > dice.Next(30) ? registry.Nodes[dice.Next(registry.Nodes.Count)] : null;
            if (victim is null)
            {
                var node = NodeNamed($"node-{step}");
                registry.Add(node);
                registry.Admit(node);
            }
            else
            {
                registry.Lose(victim, "a test");
            }

            Assert.Equal((registry.Nodes.Count + 1) / each, Complete().Count);
            Assert.Distinct(Complete().SelectMany(replica => replica.Nodes));
            Assert.All(
                before.Where(one => !one.Nodes.Contains(victim)), untouched => Assert.Contains(Complete(), untouched.IsSameAs));
        }

        List<Placement> Complete() => registry.Place(Star(clusters)).FindAll(replica => replica.IsComplete);
    }

    [Fact]
    public void A_node_that_failed_gets_no_seat_again_and_one_that_was_swapped_for_a_spare_does()
    {
        var registry = new NodeRegistry(Runs.Of("clusters: 1"), Replication.One, NodeNamed("own"), new Recorder());
        Node[] nodes = [NodeNamed("a"), NodeNamed("b")];
        Array.ForEach(nodes, registry.Add);
        registry.Admit(nodes[0]);
        string? Holder() => registry.Place(Star(1))[0].Clusters[0]?.Name;

        registry.SwapWithSpare(nodes[0]);
        Assert.Equal("b", Holder());
        registry.SetAside(nodes[1], "no memory");
        Assert.Equal("a", Holder());
        registry.Lose(nodes[0], "a test");
        Assert.Null(Holder());
    }

    private static Topology Star(int clusters) => Topology.Star([.. Enumerable.Repeat(default(ClusterView), clusters)]);

    private static Node NodeNamed(string name) => new(name, new Nowhere()) { Status = new(0, true, 0, 0, 0, 1, 0, "") };

    private sealed class Nowhere : ILinkHost
    {
        public bool IsRemote => false;

        public TimeSpan Now => default;

        public void Send(IMessage message)
        {
        }

        public void WakeAfter(TimeSpan delay, Link link)
        {
        }
    }
}
