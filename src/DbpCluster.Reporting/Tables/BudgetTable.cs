using DbpCluster.Emulation.Results;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Formatting;
using static DbpCluster.Reporting.Formatting.Display;

namespace DbpCluster.Reporting.Tables;

/// <summary>The table of topologies and budgets, for the terminal and the page. Stars without a budget need none.</summary>
internal sealed class BudgetTable(IEnumerable<(string Name, BudgetCheck? Check)> receivers)
{
    private const int MostRows = 100;

    private readonly List<(string Name, BudgetCheck Check)> _rows =
        [.. receivers.Where(one => one.Check is not null).Select(one => (one.Name, one.Check!))];

    public bool IsNeeded =>
        _rows.Exists(row => row.Check is { Hops: > 1 } or { Breaks: not null } or { ModelledLatencyUs: not null });

    public TextTable Table => new TextTable(
        "<receiver", "<topology", "hops", "busiest link\nGbit/s", "?load\n%",
        _rows.Exists(row => row.Check.IsDownlink) ? "at fusion\nGbit/s" : "into fusion\nGbit/s", "?latency\nµs", "?<fits")
    {
        Caption = "Topologies, with the measured payload."
            + (_rows.Exists(row => row.Check.SendsFeedback) ? " Rates and latency allow for every pass." : "")
            + (_rows.Exists(row => row.Check.DependsOnDrop) ? " The load and the budget's check are of the busiest drop." : "")
            + (_rows.Exists(row => row.Check.ModelledLatencyUs is not null) ? $" {LatencyNote}" : ""),
        Limit = (MostRows, RunFiles.Summary),
    }.With(_rows.Select(row => new[]
    {
        row.Name, row.Check.Topology, Count(row.Check.Hops), Amount(row.Check.BusiestLinkGbitPerS),
        Amount(100 * row.Check.Load), Amount(row.Check.FusionGbitPerS), Amount(row.Check.ModelledLatencyUs), row.Check.Verdict,
    }));

    public static string LatencyNote => "The latency is modelled for one OFDM symbol, and excludes computing time.";

    /// <summary>A sentence for each receiver that does not fit.</summary>
    public IEnumerable<string> Breaches => _rows.Where(row => row.Check.Fits == false).Take(MostRows).Select(row =>
        $"{row.Name}{(row.Check.Overhead > 0 ? ", with its overhead," : "")} exceeds "
        + $"{string.Join(", and ", row.Check.Breaks!.Select(Describe))}.");

    public override string ToString() => Table + string.Concat(Breaches.Select(TextTable.Paragraph));

    private static string Describe(Breach breach)
    {
        var needs = double.IsInteger(breach.Needs) ? Count((long)breach.Needs) : Amount(breach.Needs);
        needs = needs == Amount(breach.Allowed) ? FormattableString.Invariant($"{breach.Needs:G6}") : needs;
        return FormattableString.Invariant($"budget.{breach.Limit}: {needs} {breach.Unit} against {breach.Allowed:G6}");
    }
}
