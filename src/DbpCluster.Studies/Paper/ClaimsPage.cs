using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Formatting;
using static DbpCluster.Reporting.Formatting.Display;

namespace DbpCluster.Studies.Paper;

/// <summary>The claims with their checks and verdicts: claims.md, and a summary for standard output.</summary>
internal static class ClaimsPage
{
    private const string Rules = """
        A check **holds** when its whole 95% interval is on the right side of the claim's bound. It **fails** when none of it is.
        Otherwise it is **undecided**. A claim holds when all its checks hold, and fails when one fails.
        Values in dB are gains: how much less SNR is needed for BER 1e-3.
        Checks marked Theory are worked out from state evolution at 0 dB, and have no interval.
        """;

    /// <param name="figures">What the claims rest on.</param>
    /// <param name="remark">A further paragraph about their origin, if any.</param>
    public static string Markdown(IReadOnlyList<FigureRecord> figures, string? remark = null)
    {
        var checks = figures.SelectMany(figure => figure.ToChecks()).ToList();
        var crossings = figures.SelectMany(figure => figure.Crossings).ToList();
        var origins = figures.GroupBy(figure => figure.Size, figure => figure.Number)
            .Select(size => $"From {size.Key}, of figure{(size.Count() == 1 ? "" : "s")} {string.Join(", ", size)}.");
        string[] sections =
        [
            "# The claims of Zhang et al. 2022, tested",
            string.Join(' ', origins.Append(remark).OfType<string>()),
            Rules,
            Table(["Claim", "Verdict", "Checks"], Claim.All.Select(claim => SummaryRow(claim, checks))),
            .. Claim.All.Where(claim => claim.Judge(checks) is not null).SelectMany(claim => Section(claim, checks)),
            .. crossings.Count == 0 ? [] : Crossings(crossings),
        ];
        return string.Join("\n\n", sections) + "\n";
    }

    public static string Text(IReadOnlyList<Check> checks)
    {
        var claims = new TextTable("<claim", "<verdict", "<checks")
            .With(Claim.All.Where(claim => claim.Judge(checks) is not null).Select(claim => SummaryRow(claim, checks)));
        var gains = new TextTable("<GMP's gain at BER 1e-3", "<system", "gain", "<95% interval").With(
            from check in checks
            where check.Claim.OneCheckIsEnough
            orderby check.Claim.Bound
            let baseline = check.Claim == Claim.GainOverMmse ? "over MMSE" : "over LAMA"
            select new[] { baseline, check.Quantity, Value(check.Value, check.Unit), Interval(check.Value) });
        return gains.IsEmpty ? $"{claims}" : $"{claims}\n{gains}";
    }

    private static string[] SummaryRow(Claim claim, IReadOnlyList<Check> checks)
    {
        var tally = checks.Where(check => check.Claim == claim).CountBy(check => check.Verdict).OrderBy(count => count.Key)
            .Select(count => $"{count.Value} {(count.Value == 1 ? Word(count.Key) : Word(count.Key).TrimEnd('s'))}");
        return claim.Judge(checks) is { } verdict
            ? [claim.Statement, Word(verdict), string.Join(", ", tally)]
            : [claim.Statement, "not tested", $"see --figure {claim.Figures}"];
    }

    private static string[] Section(Claim claim, IReadOnlyList<Check> checks) =>
    [
        $"## {claim.Statement}: {Word(claim.Judge(checks)!.Value)}",
        $"Bound: {(claim.IsUpperBound ? "below" : "above")} {Snr(claim.Bound)}."
        + (claim.OneCheckIsEnough ? " The paper does not name its decoder, so here one check that holds is enough." : ""),
        Table(
            ["Check", "Value", "95% interval", "Verdict"],
            from check in checks
            where check.Claim == claim
            select new[] { check.Quantity, Value(check.Value, check.Unit), Interval(check.Value), Word(check.Verdict) }),
    ];

    private static string[] Crossings(IEnumerable<Crossing> crossings) =>
    [
        "## SNR at BER 1e-3",
        "Interpolated in log BER between the points of claims.csv. Each scenario is a file in this folder, for `dbp run`.",
        Table(
            ["Scenario", "Receiver", "SNR", "95% interval"],
            crossings.Select(curve => new[] { curve.Scenario, curve.Receiver, Value(curve.SnrDb, "dB"), Interval(curve.SnrDb) })),
    ];

    // Two decimals would show a small exact margin as none.
    private static string Value(Estimate? value, string unit) => value is null
        ? "too few errors"
        : $"{(value.IsExact && Math.Abs(value.Value) < 0.1 ? Amount(value.Value) : Decibels(value.Value))} {unit}".TrimEnd();

    private static string Interval(Estimate? value) =>
        value is null ? "unknown" : value.IsExact ? "exact" : Display.Interval(value.Low, value.High);

    private static string Word(Verdict verdict) => FolderJson.NameOf(verdict);

    private static string Table(string[] headings, IEnumerable<string[]> rows) => string.Join(
        '\n', rows.Prepend([.. headings.Select(_ => "---")]).Prepend(headings)
            .Select(cells => $"| {string.Join(" | ", cells)} |"));
}
