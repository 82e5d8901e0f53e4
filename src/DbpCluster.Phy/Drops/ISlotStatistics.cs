using System.Numerics;

namespace DbpCluster.Phy.Drops;

/// <summary>What a base station knows of how a channel varies within a slot.</summary>
internal interface ISlotStatistics
{
    /// <summary>Whether H changes from symbol to symbol.</summary>
    bool Moves { get; }

    /// <summary>E[H(k + subcarriers, l + symbols)·H(k, l)*] of one entry.</summary>
    Complex Correlation(int subcarriers, int symbols);

    /// <summary>The statistics of one stream, where users differ in speed. These themselves are the mean of all speeds.</summary>
    /// <remarks>Those of streams that are alike are equal.</remarks>
    ISlotStatistics OfStream(int stream);
}
