namespace DbpCluster.Studies.Paper;

internal enum Verdict
{
    Holds,

    /// <summary>The interval reaches across the bound, or there is no value.</summary>
    Undecided,
    Fails,
}

/// <summary>Something that the paper asserts, and the bound that a measurement must pass to confirm it.</summary>
/// <param name="Statement">The claim.</param>
/// <param name="Bound">What a check's whole interval must lie above.</param>
/// <param name="Figures">The figures whose runs test it, for a reader.</param>
internal sealed record Claim(string Statement, double Bound, string Figures)
{
    // The paper gives its gains as "nearly" so much, to a tenth of a decibel.
    private const double Nearly = 0.1;

    public static Claim UniformIsWorst { get; } = new("Uniform is the worst partition", 0, "3 and 4");

    public static Claim ConvergesSooner { get; } = new("A non-uniform partition converges in fewer iterations", 0, "4");

    public static Claim FewerClusters { get; } = new("Fewer clusters are better", 0, "4");

    public static Claim BeatsMrc { get; } = new("GMP beats MRC", 0, "5 and 6");

    public static Claim BeatsMmse { get; } = new("GMP beats MMSE", 0, "5 and 6");

    public static Claim BeatsLama { get; } = new("GMP beats LAMA", 0, "5 and 6");

    // Linear is an exponent of 1 and quadratic one of 2. A quarter of the way allows for caches.
    public static Claim LinearCost { get; } = new("GMP's cost is linear in K", 1.25, "7") { IsUpperBound = true };

    public static Claim GainOverMmse { get; } = new("GMP gains 1.1 dB over MMSE", 1.1 - Nearly, "6") { OneCheckIsEnough = true };

    public static Claim GainOverLama { get; } = new("GMP gains 2.1 dB over LAMA", 2.1 - Nearly, "6") { OneCheckIsEnough = true };

    public static IReadOnlyList<Claim> All { get; } =
        [UniformIsWorst, ConvergesSooner, FewerClusters, BeatsMrc, BeatsMmse, BeatsLama, LinearCost, GainOverMmse, GainOverLama];

    /// <summary>Whether the interval must lie below the bound instead.</summary>
    public bool IsUpperBound { get; private init; }

    /// <summary>Whether its checks are different readings of the paper, so that only one must hold.</summary>
    public bool OneCheckIsEnough { get; private init; }

    public Verdict Judge(Estimate? value) => value is null ? Verdict.Undecided
        : (IsUpperBound ? value.High < Bound : value.Low > Bound) ? Verdict.Holds
        : (IsUpperBound ? value.Low >= Bound : value.High <= Bound) ? Verdict.Fails
        : Verdict.Undecided;

    /// <summary>The verdict of all its checks together, or null if there are none.</summary>
    public Verdict? Judge(IEnumerable<Check> checks)
    {
        var verdicts = checks.Where(check => check.Claim == this).Select(check => (Verdict?)check.Verdict);
        return OneCheckIsEnough ? verdicts.Min() : verdicts.Max();
    }
}

/// <summary>One test of a claim.</summary>
/// <param name="Claim">The claim.</param>
/// <param name="Quantity">What was measured or worked out.</param>
/// <param name="Value">Null where a curve did not cross the target.</param>
/// <param name="Unit">The value's.</param>
internal sealed record Check(Claim Claim, string Quantity, Estimate? Value, string Unit)
{
    public Verdict Verdict => Claim.Judge(Value);
}
