using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Precoding;

/// <summary>A precoder's exchange. It begins with fusion's data, and ends when each cluster has its transmit samples.</summary>
internal abstract class PrecodingExchange(DetectorSetup setup, Criterion criterion) : Exchange(setup)
{
    public Criterion Criterion => criterion;

    /// <summary>What so many antennas send in all. The whole array sends a power of K.</summary>
    public float PowerOf(int antennas) => (float)((double)Streams * antennas / Setup.ArrayAntennas);

    public abstract override Transmitter CreateClusterSide(Observation cluster);

    public abstract override IPrecoderAtFusion CreateFusionSide(FusionSite site);
}

/// <summary>Fusion's side of a precoder.</summary>
internal interface IPrecoderAtFusion : IExchangeSide
{
    /// <summary>What the users are to receive, as symbols or as labels. The caller fills it before a batch begins.</summary>
    LaneArray Data { get; }
}

/// <summary>A cluster's side of a precoder.</summary>
internal abstract class Transmitter(Observation cluster) : IExchangeSide
{
    /// <summary>What it knows of its channel.</summary>
    public Observation Cluster => cluster;

    /// <summary>x, the result: what its antennas send.</summary>
    public LaneArray Samples { get; } = new(cluster.Layout, Field.Complex(cluster.Antennas));

    public abstract void Accept(Phase phase, int source, MessageArray[] message);

    public virtual MessageArray[] Answer(int round) => throw new NotSupportedException();
}
