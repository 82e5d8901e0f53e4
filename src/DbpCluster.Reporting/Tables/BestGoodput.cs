using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy.Coding.Ldpc;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Formatting;
using static DbpCluster.Reporting.Formatting.Display;

namespace DbpCluster.Reporting.Tables;

/// <summary>A receiver's goodput at each SNR, with the best of the swept MCSs there. Other swept keys are held.</summary>
internal sealed record BestGoodput(CurveId Id, IReadOnlyList<BestGoodput.Choice> Choices)
{
    private const int MostRows = 100;
    private const int MostSnrs = 12;

    // With snr_db: auto, every MCS brings SNRs of its own.
    private bool IsThinned => Choices.Count > MostSnrs && Choices.Any(choice => choice.Mcs is not null);

    private IEnumerable<Choice> Listed =>
        IsThinned ? Choices.GroupBy(choice => choice.Mcs, (_, same) => same.Last()).OrderBy(choice => choice.SnrDb) : Choices;

    /// <summary>Whether its user will ask for goodput: on a carrier, or with NR's code.</summary>
    public static bool Matters(Scenario scenario) => scenario.HasCarrier || scenario.Code == LdpcCode.Kind;

    /// <remarks>An MCS that was not run at an SNR competes there with its nearest lower point.</remarks>
    public static IEnumerable<BestGoodput> Of(IEnumerable<CurveSummary> curves) =>
        from alike in curves.Where(curve => Matters(curve.Scenario)).GroupBy(McsGroup.IdOf)
        let snrs = alike.SelectMany(curve => curve.Points, (_, point) => point.SnrDb).Distinct().Order()
        select new BestGoodput(alike.Key, [.. snrs.Select(snr => BestAt(snr, alike))]);

    public static TextTable Table(IReadOnlyList<BestGoodput> receivers) =>
        new TextTable(
            "<receiver", Heading(receivers is [var first, ..] ? first.Choices[0].Curve.Axis : CurveAxis.Snr),
            "?best\nMCS", "goodput\nMbit/s", "\nbit/s/Hz")
        {
            Caption = "Goodput: the correct blocks of all users, scaled to the whole carrier."
                + (receivers.Any(best => best.IsThinned) ? " Each best MCS is listed at its highest point only." : ""),
            Limit = (MostRows, RunFiles.Results),
        }.With(receivers.SelectMany(best => best.Listed.Select((choice, at) => new[]
        {
            at == 0 ? $"{best.Id}" : "", Snr(choice.SnrDb), choice.Mcs, Amount(choice.Goodput.MbitPerSecond),
            Amount(choice.Goodput.BitsPerSecondAndHertz),
        })));

    /// <summary>What it has at that SNR, or at the nearest below. Null where it has no point so low.</summary>
    public Choice? At(double snrDb) => Choices.LastOrDefault(choice => choice.SnrDb <= snrDb);

    private static Choice BestAt(double snrDb, IEnumerable<CurveSummary> curves) => (
        from curve in curves
        let point = curve.Points.LastOrDefault(point => point.SnrDb <= snrDb)
        where point is not null
        select new Choice(snrDb, Goodput.Of(curve.Scenario, point.Counts), curve)).MaxBy(choice => choice.Goodput.MbitPerSecond)!;

    /// <summary>The curve that gives the most at an SNR.</summary>
    internal sealed record Choice(double SnrDb, Goodput Goodput, CurveSummary Curve)
    {
        public CurveId Id => McsGroup.IdOf(Curve);

        /// <summary>The MCS, with its table if that is swept. Null where neither is swept, or no block got through.</summary>
        public string? Mcs => Goodput.MbitPerSecond == 0 || Id.Sweep == Curve.Curve.Id.Sweep ? null
            : Curve.Scenario.CodeOptions.Find(LdpcCode.Index)
                + (Curve.Curve.Id.Sweep.Find(LdpcCode.Table.Name) is { } table ? $" of table {table}" : "");
    }
}
