using DbpCluster.Emulation.Results;

namespace DbpCluster.Studies.Paper;

/// <summary>A value with its 95% interval. An end that the measurements do not bound is infinite.</summary>
internal sealed record Estimate(double Value, double Low, double High)
{
    public bool IsExact => Low == High;

    public static Estimate Exact(double value) => new(value, value, value);

    public static Estimate Around(double value, double margin) => new(value, value - margin, value + margin);

    public static Estimate? Of(TargetCrossing? crossing) => crossing is null
        ? null
        : new(crossing.SnrDb, crossing.Low ?? double.NegativeInfinity, crossing.High ?? double.PositiveInfinity);

    /// <summary>The difference, with the margins added as squares (Newcombe's method).</summary>
    /// <remarks>
    /// That takes the two as independent. Measured on the same frames they err alike, so the interval is on the safe side.
    /// </remarks>
    public static Estimate? Difference(Estimate? a, Estimate? b) => a is null || b is null
        ? null
        : new(
            a.Value - b.Value,
            a.Value - b.Value - double.Hypot(a.Value - a.Low, b.High - b.Value),
            a.Value - b.Value + double.Hypot(a.High - a.Value, b.Value - b.Low));
}
