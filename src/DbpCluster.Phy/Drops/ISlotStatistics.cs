using System.Numerics;

namespace DbpCluster.Phy.Drops;

/// <summary>What a base station knows of how a channel varies within a slot.</summary>
internal interface ISlotStatistics
{
    /// <summary>Whether H changes from symbol to symbol.</summary>
    bool Moves { get; }

    /// <summary>E[H(k + subcarriers, l + symbols)·H(k, l)*] of one entry.</summary>
    Complex Correlation(int subcarriers, int symbols);

    /// <summary>The statistics at one stream's own speed. For two streams of one speed, the results are equal.</summary>
    /// <remarks>
    /// Where speeds differ, <see cref="Correlation"/> is that of the lowest, since it is all that the users share.
    /// </remarks>
    ISlotStatistics OfStream(int stream);
}
