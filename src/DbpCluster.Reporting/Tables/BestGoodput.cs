using System.Globalization;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Phy.Coding.Ldpc;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Formatting;
using static DbpCluster.Reporting.Formatting.Display;

namespace DbpCluster.Reporting.Tables;

/// <summary>A receiver's goodput at each SNR, with the best of the swept MCSs there. Other swept keys are held.</summary>
internal sealed record BestGoodput(CurveId Id, IReadOnlyList<BestGoodput.Choice> Choices)
{
    private const int MostRows = 100;

    private static readonly string[] McsKeys = [LdpcCode.Index.Name, LdpcCode.Table.Name];

    /// <summary>Whether goodput is what its user will ask for: on a carrier, or with NR's code.</summary>
    public static bool Matters(Scenario scenario) => scenario.HasCarrier || scenario.Code == LdpcCode.Kind;

    public static bool SweepsMcs(Sweep sweep) => sweep.Axes.Any(axis => McsKeys.Contains(axis.Name));

    /// <remarks>
    /// An MCS that was not run at an SNR stands there with its nearest lower point, which it would at least match.
    /// </remarks>
    public static IEnumerable<BestGoodput> Of(IEnumerable<CurveSummary> curves) =>
        from curve in curves
        group curve by curve.Curve.Id with { Sweep = curve.Curve.Id.Sweep.Without(McsKeys) } into alike
        let snrs = alike.SelectMany(curve => curve.Points, (_, point) => point.SnrDb).Distinct().Order()
        select new BestGoodput(alike.Key, [.. snrs.Select(snr => BestAt(snr, alike))]);

    /// <summary>The table for standard output.</summary>
    public static string Text(IEnumerable<CurveSummary> curves, bool sweepsMcs)
    {
        var rows = Of(curves).SelectMany(best => best.Choices.Select((choice, at) => (Name: at == 0 ? $"{best.Id}" : "", choice)))
            .ToList();
        string?[] Shown(params string?[] cells) => [.. cells.Where((_, column) => sweepsMcs || column != 2)];
        var table = new TextTable(Shown("<receiver", "SNR\ndB", "best\nMCS", "goodput\nMbit/s", "\nbit/s/Hz")!);
        foreach (var (name, choice) in rows.Take(MostRows))
        {
            table.Add(Shown(
                name, Snr(choice.SnrDb), choice.Mcs, Amount(choice.Goodput.MbitPerSecond),
                Amount(choice.Goodput.BitsPerSecondAndHertz)));
        }

        return $"Goodput: all users' correct blocks, at the whole carrier's symbol rate\n{table}"
            + (rows.Count > MostRows ? $"and {Count(rows.Count - MostRows)} more, in {RunFiles.Results}\n" : "");
    }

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
        /// <summary>The swept MCS, with its table if that is swept too. Null where no block got through.</summary>
        public string? Mcs => (Curve.Scenario.CodeOptions.Find(LdpcCode.Index), Curve.Curve.Id.Sweep.Find(McsKeys[1])) switch
        {
            _ when Goodput.MbitPerSecond == 0 => null,
            ({ } index, { } table) => $"{index} of table {table}",
            var (index, _) => index?.ToString(CultureInfo.InvariantCulture),
        };
    }
}
