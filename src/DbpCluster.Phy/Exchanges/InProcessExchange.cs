using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Exchanges;

/// <summary>Every node of an exchange in one process: a whole decentralized detector or precoder as one call.</summary>
internal sealed class InProcessExchange
{
    private readonly FusionSite _site;
    private readonly IExchangeSide _fusion;
    private readonly InProcessNetwork _network;

    /// <param name="exchange">The detector or precoder.</param>
    /// <param name="layout">A batch.</param>
    /// <param name="topology">The clusters and their links.</param>
    /// <param name="carrier">What the links do to a message. Null leaves it as it is.</param>
    public InProcessExchange(Exchange exchange, LaneLayout layout, Topology topology, Carrier? carrier = null)
    {
        Clusters = [.. topology.Edges.Select(edge => Observation.At(edge, layout))];
        _fusion = exchange.CreateFusionSide(_site = new FusionSite(layout, topology, Clusters[0].Noise));
        IExchangeSide SideOf(int node) => node == Topology.Fusion ? _fusion : exchange.CreateClusterSide(Clusters[node]);
        _network = new(topology, node => new(exchange.Sequence, topology, node, SideOf(node), layout), carrier);
    }

    /// <summary>The input, for the caller to fill.</summary>
    public IReadOnlyList<Observation> Clusters { get; }

    /// <summary>Says where among the caller's vectors the next batch begins.</summary>
    public void MoveTo(int firstVector)
    {
        _site.Place = new(Frame: 0, firstVector);
        foreach (var cluster in Clusters)
        {
            cluster.Place = _site.Place;
        }
    }

    /// <summary>Takes the batch through all phases.</summary>
    public void RunPhases() => _network.Run();

    /// <summary>Runs a detector, and returns the fused beliefs. They are valid until the next call.</summary>
    public Beliefs Run()
    {
        RunPhases();
        return ((IFusionSide)_fusion).Result;
    }
}
