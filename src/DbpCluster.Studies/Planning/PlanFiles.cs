using DbpCluster.Emulation.Scenarios;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Plots;

namespace DbpCluster.Studies.Planning;

/// <summary>A plan's folder: the candidates as a table, the front as a plot, and the best receiver as a scenario.</summary>
internal static class PlanFiles
{
    public const string Table = "plan.csv";
    public const string Plot = "plan.svg";
    public const string Best = "best.yaml";

    // A receiver that needs this much more SNR than the whole front would flatten it.
    private const double ShownAboveFront = 2;

    public static IReadOnlyList<string> All { get; } = [StudyJournal.FileName, Table, Plot, Best];

    public static void Write(OutputFolder folder, Plan plan, PlanReport report) => folder.Replace(
        (Table, report.ToCsv()),
        (Plot, ChartOf(report).ToSvg()),
        (Best, plan.Best is { } best ? ScenarioWriter.Write(plan.ScenarioOf(best)) : null));

    public static Chart ChartOf(PlanReport plan)
    {
        var top = plan.Front.Max(row => row.SnrDb) + ShownAboveFront;
        var beaten = plan.Candidates.Where(row => row.Outcome == Outcome.Beaten)
            .ToLookup(row => row.SnrDb <= top || row == plan.Best);
        string LabelOf(PlanRow row) => row == plan.Best ? $"{row.Receiver}, the best that fits" : row.Receiver;
        ChartPoint PointOf(PlanRow row) => row.Outcome == Outcome.Front || row.InScenario || row == plan.Best
            ? new ChartPoint(row.BusiestLinkGbitPerS, row.SnrDb!.Value, Label: LabelOf(row)).Between(row.SnrDbLow, row.SnrDbHigh)
            : new(row.BusiestLinkGbitPerS, row.SnrDb!.Value);
        var panel = new Panel(
            new Axis("Payload on the busiest link", "Gbit/s") { Log = true },
            new Axis($"{plan.Axis.Title} at {plan.Target}", plan.Axis.Unit),
            [.. Series.TradeOffs(plan.Front.Select(PointOf), beaten[true].Select(PointOf))])
        {
            Marks = plan.LinkGbitPerS is { } link ? [Mark.Vertical(link, "link rate")] : [],
            WhenEmpty = "No receiver reaches the target",
        };
        var hidden = beaten[false].Count();
        return new Chart($"{plan.Scenario}: {plan.Axis.Name} against bandwidth", [panel], PanelWidth: 760, PanelHeight: 440)
        {
            Note = $"Measured bytes at the carrier's {plan.SymbolRate / 1e6:G6} Msymbol/s. {ChartPoint.BarsNote}"
                + (hidden > 0 ? $" Receivers above the range of this plot: {hidden}." : ""),
        };
    }
}
