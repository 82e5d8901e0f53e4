using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Exchanges;

/// <summary>Every node of an exchange in one process: a whole decentralized detector or precoder as one call.</summary>
internal sealed class InProcessExchange
{
    private readonly FusionSite _site;
    private readonly InProcessNetwork _network;
    private readonly InProcessNetwork? _preamble;

    /// <param name="exchange">The detector or precoder.</param>
    /// <param name="layout">A batch.</param>
    /// <param name="topology">The clusters and their links.</param>
    /// <param name="carrier">What the links do to a message. Null leaves it as it is.</param>
    /// <param name="frames">For a network, who serves whom.</param>
    public InProcessExchange(
        Exchange exchange, LaneLayout layout, Topology topology, Carrier? carrier = null, FrameStore? frames = null)
    {
        Clusters = [.. topology.Edges.Select(edge => Observation.At(topology, edge.Cluster, layout, frames))];
        _site = new FusionSite(layout, topology, Clusters[0].Noise) { Frames = Clusters[0].Frames };
        (Fusion, ClusterSides) = (exchange.CreateFusionSide(_site), [.. Clusters.Select(exchange.CreateClusterSide)]);
        _network = Link(exchange, Fusion, ClusterSides, carrier);
        _preamble = exchange.Preamble is { } first
            ? Link(first, first.CreateFusionSide(_site), [.. Clusters.Select(first.CreateClusterSide)], null)
            : null;

        InProcessNetwork Link(Exchange one, IExchangeSide fusion, IReadOnlyList<IExchangeSide> clusters, Carrier? links) => new(
            topology, node => new(one.Sequence, topology, node, node == Topology.Fusion ? fusion : clusters[node], layout),
            links);
    }

    /// <summary>The input, for the caller to fill.</summary>
    public IReadOnlyList<Observation> Clusters { get; }

    public IExchangeSide Fusion { get; }

    public IReadOnlyList<IExchangeSide> ClusterSides { get; }

    /// <inheritdoc cref="Observation.Feedback"/>
    public LaneArray[]? Feedback { get => _site.Feedback; set => _site.Feedback = value; }

    /// <summary>Says where among the caller's vectors the next batch begins.</summary>
    public void MoveTo(int firstVector, long frame = 0)
    {
        _site.Place = new(frame, firstVector);
        foreach (var cluster in Clusters)
        {
            cluster.Place = _site.Place;
        }
    }

    /// <summary>Runs what the exchange does once for each frame, if anything.</summary>
    public void RunPreamble() => _preamble?.Run();

    /// <summary>Takes the batch through all phases.</summary>
    public void RunPhases() => _network.Run();

    /// <summary>Runs a detector, and returns the fused beliefs. They are valid until the next call.</summary>
    public Beliefs Run()
    {
        RunPhases();
        return ((IFusionSide)Fusion).Result;
    }
}
