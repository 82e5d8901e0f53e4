using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Interconnect;

namespace DbpCluster.Phy.Tests;

public class TopologyTests
{
    // The parents are those of parents() in topology_reference.py.
    [Theory]
    [InlineData(TopologyKind.Star, null, new[] { -1, -1, -1 }, 1)]
    [InlineData(TopologyKind.Chain, null, new[] { 1, 2, 3, -1 }, 4)]
    [InlineData(TopologyKind.Chain, 3, new[] { 1, -1 }, 2)]
    [InlineData(TopologyKind.Tree, null, new[] { 6, 6, 7, 7, 8, 8, 9, 9, -1, -1 }, 3)]
    [InlineData(TopologyKind.Tree, 3, new[] { 5, 6, 6, 6, -1, -1, -1 }, 2)]
    [InlineData(TopologyKind.Tree, 1, new[] { 1, 2, -1 }, 3)]
    [InlineData(TopologyKind.Tree, 256, new[] { -1, -1, -1 }, 1)]
    public void A_shape_gives_each_cluster_the_references_parent(TopologyKind kind, int? fanIn, int[] parents, int hops)
    {
        var topology = new Shape(kind, fanIn).On(new ClusterView[parents.Length]);

        Assert.Equal(parents, topology.Edges.Select(edge => edge.Parent));
        Assert.Equal(hops, topology.Hops);
    }

    [Fact]
    public void The_children_of_a_missing_relay_send_to_its_parent()
    {
        var views = Partition.Of(21, [1, 2, 3, 4, 5, 6]).Views(streams: 2);
        var chain = new Shape(TopologyKind.Chain).On(views);

        Assert.Equal(
            [new(0, 1, views[0]), new(1, 2, views[3]), new Edge(2, Topology.Fusion, views[4])], chain.Keeping([0, 3, 4]).Edges);
    }

    [Theory]
    [InlineData("gmp", "sequential", null, 0, "The fan-in is 0")]
    [InlineData("mmse", "sequential", null, null, "Only gmp and ep")]
    [InlineData("gmp", "sequential", 2, null, "there are no rounds")]
    [InlineData("ep", "gram", 2, null, "Choose per-user, or leave rounds out")]
    public void The_library_refuses_what_cannot_run_by_name(string name, string exchange, int? rounds, int? fanIn, string words)
    {
        var options = new DetectorOptions
        {
            Exchange = exchange,
            Rounds = rounds,
            Topology = TopologyKind.Tree,
            FanIn = fanIn,
        };

        Assert.Contains(
            words, Assert.ThrowsAny<ArgumentException>(() => new Detector(name, Modulation.Qpsk, null, options)).Message);
    }
}
