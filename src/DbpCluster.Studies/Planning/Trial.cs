using DbpCluster.Emulation.Results;

namespace DbpCluster.Studies.Planning;

/// <summary>What was measured of a candidate.</summary>
/// <param name="Candidate">The receiver.</param>
/// <param name="Snr">Where it reaches the target, or null if it never does.</param>
/// <param name="Best">Its point with the lowest error rate.</param>
/// <param name="Traffic">That point's bytes.</param>
/// <param name="Microseconds">One core's time for a vector.</param>
internal sealed record Trial(
    Candidate Candidate, TargetCrossing? Snr, PointResult Best, TrafficFormula Traffic, double Microseconds)
{
    public double BusiestBytes => Best.BusiestBytesPerVector.GetValueOrDefault();
}
