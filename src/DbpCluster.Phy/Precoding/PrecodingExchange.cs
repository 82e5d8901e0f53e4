using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Precoding;

/// <summary>A precoder's exchange. It begins with fusion's data, and ends when each cluster has its transmit samples.</summary>
internal abstract class PrecodingExchange(DetectorSetup setup) : Exchange(setup)
{
    /// <summary>What so many antennas send in all. The whole array sends a power of K.</summary>
    public float PowerOf(int antennas) => (float)((double)Streams * antennas / Setup.ArrayAntennas);

    public abstract override ITransmitter CreateClusterSide(Observation cluster);

    public abstract override IPrecoderAtFusion CreateFusionSide(FusionSite site);

    protected Field LabelsOf(int streams) => Field.Labels(streams, Setup.Prior.Constellation!.BitsPerSymbol);
}

/// <summary>A precoder whose matrix W is designed in one place, or in each cluster for itself.</summary>
internal abstract class DesignedPrecoding(DetectorSetup setup, Criterion criterion) : PrecodingExchange(setup)
{
    public LinearPrecoder CreatePrecoder(int groups) => new(criterion, Streams, groups, Setup.Iterations);
}

/// <summary>A precoder whose W no node ever holds. The users learn their gains from pilots that go through it.</summary>
internal abstract class PilotedPrecoding(DetectorSetup setup) : PrecodingExchange(setup)
{
    /// <summary>Whether x is known to be Ws, but for the rounding on the links.</summary>
    public virtual bool IsLinear => false;

    /// <summary>The same precoder with all of its nodes in this process, for a batch of pilots.</summary>
    public abstract InProcessExchange CreatePilotRun(LaneLayout pilots, FusionSite site);
}

/// <summary>Fusion's side of a precoder. Before a batch begins, the caller fills the arrays that it has.</summary>
internal interface IPrecoderAtFusion : IExchangeSide
{
    /// <summary>s, what the users are to receive.</summary>
    LaneArray? Symbols => null;

    /// <summary>The labels of those symbols.</summary>
    LaneArray? Labels => null;
}

/// <summary>A cluster's side of a precoder.</summary>
internal interface ITransmitter : IExchangeSide
{
    /// <summary>What it knows of its channel.</summary>
    Observation Cluster { get; }

    /// <summary>x, the result: what its antennas send.</summary>
    LaneArray Samples { get; }
}

/// <summary>A cluster's side of a built-in precoder.</summary>
internal abstract class Transmitter(Observation cluster) : ITransmitter
{
    public Observation Cluster => cluster;

    public LaneArray Samples { get; } = new(cluster.Layout, Field.Complex(cluster.Antennas));

    public abstract void Accept(Phase phase, int source, MessageArray[] message);

    public virtual MessageArray[] Answer(int round) => throw new NotSupportedException();
}
