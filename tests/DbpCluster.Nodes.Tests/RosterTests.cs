using DbpCluster.Nodes.Coordinator;
using DbpCluster.Nodes.Protocol;

namespace DbpCluster.Nodes.Tests;

public class RosterTests
{
    [Theory]
    [InlineData(1, false)]
    [InlineData(3, false)]
    [InlineData(3, true)]
    public void With_auto_there_are_always_as_many_replicas_as_the_nodes_allow(int clusters, bool isWhole)
    {
        var (dice, each) = (new Random(clusters), isWhole ? 1 : clusters + 1);
        var roster = new Roster(Runs.Of($"clusters: {clusters}"), new(Count: null, isWhole), NodeNamed("own"), new Recorder());
        for (var step = 0; step < 400; step++)
        {
            var before = Complete();
            var victim = roster.Nodes.Count > dice.Next(30) ? roster.Nodes[dice.Next(roster.Nodes.Count)] : null;
            if (victim is null)
            {
                var node = NodeNamed($"node-{step}");
                roster.Add(node);
                roster.Admit(node);
            }
            else
            {
                roster.Lose(victim, "a test");
            }

            Assert.Equal((roster.Nodes.Count + 1) / each, Complete().Count);
            Assert.Distinct(Complete().SelectMany(replica => replica.Nodes));
            Assert.All(
                before.Where(one => !one.Nodes.Contains(victim)), untouched => Assert.Contains(Complete(), untouched.IsSameAs));
        }

        List<Placement> Complete() => roster.Place(clusters).FindAll(replica => replica.IsComplete);
    }

    [Fact]
    public void A_node_that_failed_gets_no_seat_again_and_one_that_was_swapped_for_a_spare_does()
    {
        var roster = new Roster(Runs.Of("clusters: 1"), Replication.One, NodeNamed("own"), new Recorder());
        Node[] nodes = [NodeNamed("a"), NodeNamed("b")];
        Array.ForEach(nodes, roster.Add);
        roster.Admit(nodes[0]);
        string? Holder() => roster.Place(1)[0].Clusters[0]?.Name;

        roster.SwapWithSpare(nodes[0]);
        Assert.Equal("b", Holder());
        roster.SetAside(nodes[1], "no memory");
        Assert.Equal("a", Holder());
        roster.Lose(nodes[0], "a test");
        Assert.Null(Holder());
    }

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
