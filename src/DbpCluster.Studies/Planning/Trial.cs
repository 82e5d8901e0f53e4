using DbpCluster.Emulation.Results;

namespace DbpCluster.Studies.Planning;

/// <summary>What was measured of a candidate.</summary>
/// <param name="Candidate">The receiver.</param>
/// <param name="Snr">Where it reaches the target, or null if it never does.</param>
/// <param name="Best">Its point with the lowest error rate.</param>
/// <param name="Traffic">That point's bytes, for every pass.</param>
/// <param name="Microseconds">One core's time for a vector.</param>
internal sealed record Trial(
    Candidate Candidate, TargetCrossing? Snr, PointResult Best, TrafficFormula Traffic, double Microseconds)
{
    /// <summary>At the SNR tried that is nearest to its crossing.</summary>
    public double? MeanPasses { get; init; }

    /// <summary>In a frame that takes every pass. It is rounded, so that equal traffic compares as equal.</summary>
    public double BusiestBytes { get; } = Math.Round(Traffic.Busiest, 9);
}
