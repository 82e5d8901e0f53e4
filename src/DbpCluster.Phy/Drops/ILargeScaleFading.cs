using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace DbpCluster.Phy.Drops;

/// <summary>The slow part of a channel: each stream's mean power at each cluster, which a base station learns.</summary>
internal interface ILargeScaleFading
{
    /// <summary>The root mean square of H's entries. What is drawn is H divided by it.</summary>
    double Rms { get; }

    /// <summary>Whether each coherence block has powers of its own. Otherwise they hold for a frame.</summary>
    bool IsPerBlock { get; }

    /// <summary>Null unless each cluster has a site of its own.</summary>
    Network? Network { get; }

    /// <summary>Whether the correlation between a cluster's antennas is known.</summary>
    bool HasCorrelation { get; }

    /// <summary>That of one stream's channel at this cluster. Its diagonal is 1.</summary>
    Matrix<Complex> CorrelationAt(ClusterView cluster, long frame, int stream);

    /// <summary>Whether the streams' gains at this cluster can differ from 1.</summary>
    bool HasGainsAt(ClusterView cluster);

    /// <summary>Each stream's mean power gain at an antenna of this cluster.</summary>
    double[] GainsAt(ClusterView cluster, long seed, long frame, int block);
}
