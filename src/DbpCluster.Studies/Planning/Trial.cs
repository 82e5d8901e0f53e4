using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Statistics;

namespace DbpCluster.Studies.Planning;

/// <summary>What was measured of a candidate.</summary>
/// <param name="Candidate">The receiver.</param>
/// <param name="Snr">Where it reaches the target, or null if it never does.</param>
/// <param name="Best">Its point with the lowest BER, which also holds its bytes.</param>
/// <param name="Microseconds">One core's time for a vector.</param>
internal sealed record Trial(Candidate Candidate, TargetCrossing? Snr, PointResult Best, double Microseconds)
{
    public double BusiestBytes => Best.BusiestBytesPerVector.GetValueOrDefault();

    public double IntakeBytes => Best.PerVector(Best.Links.Sum(link => link.UpPayload)).GetValueOrDefault();
}

/// <summary>The interconnect that a receiver must fit, in bits a second. Null is no limit.</summary>
/// <param name="Link">Each link, in each direction.</param>
/// <param name="FusionLink">All links into fusion together.</param>
/// <param name="SymbolRate">The carrier's vectors a second.</param>
internal sealed record Budget(double? Link, double? FusionLink, double SymbolRate)
{
    public bool Fits(Trial trial) => Within(trial.BusiestBytes, Link) && Within(trial.IntakeBytes, FusionLink);

    public bool Fits(TrafficFormula formula) => Within(formula.Busiest, Link) && Within(formula.Intake, FusionLink);

    // A need that equals the rate fits, however the two were rounded.
    private bool Within(double bytes, double? rate) => !(bytes * 8 * SymbolRate > rate * (1 + 1e-12));
}
