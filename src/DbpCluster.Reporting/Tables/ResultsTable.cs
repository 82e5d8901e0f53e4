using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Phy.Drops;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Formatting;
using static DbpCluster.Reporting.Formatting.Display;

namespace DbpCluster.Reporting.Tables;

/// <summary>A run's results as plain text, for standard output.</summary>
internal static class ResultsTable
{
    private const string AllLinks = "all links";
    private const int MostSweepWarnings = 5;

    /// <summary>The text, which ends with a line feed.</summary>
    public static string Text(Sweep sweep, IEnumerable<PointResult> points, IEnumerable<string>? remarks = null)
    {
        var results = new SweepResults(sweep, points);
        var curves = CurveSummary.Of(results).ToList();
        var emulated = McsGroup.Of(curves.Where(curve => !curve.IsExternal)).ToList();
        var budget = new BudgetTable(emulated.Select(group => (group.Name, group.First.Budget)));
        var goodput = BestGoodput.Of(curves).ToList() is [_, ..] receivers ? BestGoodput.Table(receivers) : null;

        // Each MCS has a curve of its own, but what the reader wants from them is the best goodput.
        object?[] tables = curves.Count == 0 ? ["No frame was counted.\n"]
            : McsGroup.IsSwept(sweep) && goodput is not null ? [goodput, CurveTables.Traffic(emulated)]
            : sweep.Axes.Count > 0 ? [CurveTables.OfSweep(sweep, curves), CurveTables.Efficiency(curves), goodput]
            : [CurveTables.Points(curves, sweep.Axis, isWide: false), CurveTables.Efficiency(curves), goodput,
                sweep.First is { IsNetwork: true, SnrDb: [_] } ? null : CurveTables.Targets(curves),
                .. emulated.Count == 0 ? [] : new object[] { Interconnect(sweep.First, curves), CurveTables.Speed(emulated) }];
        object?[] sections =
        [
            TextTable.Paragraph(sweep.Axes.Count > 0 ? Heading(sweep) : Heading(sweep.First)), .. tables,
            budget.IsNeeded ? budget : null,
            sweep.Axes.Count > 0 && curves.Count > 0
                ? $"{RunFiles.Summary} has every curve, and {RunFiles.Results} every point. dbp plot draws their columns.\n"
                    + (McsGroup.IsSwept(sweep) ? $"{RunFiles.Best} has the best MCSs, and {RunFiles.Users} each user.\n" : "")
                : null,
        ];
        var warnings = SampleUse.Of(results).Concat(remarks ?? [])
            .Concat(ResultWarnings.Of(curves, sweep.Axes.Count > 0 ? MostSweepWarnings : int.MaxValue));
        return string.Join('\n', sections.OfType<object>().Concat(warnings.Select(TextTable.Paragraph)));
    }

    private static string Heading(Sweep sweep) =>
        $"{sweep.First.Name}: {Count(sweep.Curves.Count, "curve")} over {string.Join(", ", sweep.Axes.Select(axis => axis.Name))}"
        + (sweep.Skipped.Count > 0 ? $", and {Count(sweep.Skipped.Count, "combination")} skipped" : "");

    private static string Heading(Scenario scenario) =>
        $"{scenario.Name}: {Count(scenario.Antennas, "antenna")} in {Count(scenario.Clusters.Count, "cluster")}"
        + (scenario.Clusters.Count is > 1 and <= 8 ? $" ({scenario.Clusters})" : "")
        + $", {Users(scenario)}{(scenario.Speeds?.Kmh.Count > 1 ? $" at {Speeds(scenario)} in turn" : "")}"
        + $", {scenario.Constellation.Name}, {scenario.CreateCode().Description}"
        + (scenario.Carrier is { } carrier ? $", {Display.Carrier(carrier)}" : "")
        + string.Concat(new[] { scenario.IsDownlink ? "downlink" : null, Interference(scenario), Converters(scenario) }
            .OfType<string>().Select(fact => $", {fact}"))
        + (CsiAge(scenario) is { } age ? $", CSI {age} old" : "");

    private static string Interconnect(Scenario scenario, List<CurveSummary> receivers)
    {
        // Without its two columns of zeros, a one-way exchange fits a terminal of 80 columns.
        var twoWay = receivers.SelectMany(receiver => receiver.WithEveryPass.Links).Any(link => link.DownPayload > 0);
        var table = new TextTable(
            "<receiver", "<link", "payload up\nB/vector", "?down\nB/vector", "?wire up\nB/vector", "?down\nB/vector",
            "needs up\nGbit/s", "?down\nGbit/s");
        foreach (var (traffic, needed) in receivers.Where(one => one.Traffic is { Vectors: > 0, Links.Count: > 0 })
            .Select(one => (one.MeanTraffic, one.WithEveryPass)))
        {
            AddLinks(table, scenario, traffic.Receiver, traffic.Links.Zip(needed.Links, (link, most) => new double?[]
            {
                traffic.PerVector(link.UpPayload), twoWay ? traffic.PerVector(link.DownPayload) : null,
                traffic.WirePerVector(link.UpWire), traffic.WirePerVector(link.DownWire),
                needed.PerVector(most.UpPayload), twoWay ? needed.PerVector(most.DownPayload) : null,
            }));
        }

        table.Add("By formula, not measured:");
        (string, TrafficFormula)[] baselines =
        [
            (scenario.IsDownlink ? "symbols" : "per-user f32", TrafficFormula.FullyDecentralized(scenario)),
            ("centralized f32", TrafficFormula.Centralized(scenario)),
            ("centralized 10 bit", TrafficFormula.CentralizedAt10Bits(scenario)),
        ];
        foreach (var (name, formula) in baselines)
        {
            var links = formula.Up.Zip(
                formula.Down, (up, down) => new double?[] { up, twoWay ? down : null, null, null, up, twoWay ? down : null });
            AddLinks(table, scenario, name, links, foldFrom: 2);
        }

        var rate = FormattableString.Invariant($"{scenario.SymbolRate / 1e6:G6} Msymbol/s");
        return $"Interconnect: measured bytes, and what the payload needs at {rate}\n{table}"
            + (receivers.Exists(one => one.Receiver.SendsFeedback) ? $"{CurveTables.PassesNote}\n" : "")
            + (receivers.Exists(one => one.Traffic.WireBytesPerVector > 0) ? ""
                : "Wire bytes are measured only in cluster mode.\n");
    }

    /// <summary>Adds rows for links, each given as payload, wire bytes and the payload to allow for, up and down.</summary>
    private static void AddLinks(
        TextTable table, Scenario scenario, string name, IEnumerable<double?[]> bytes, int foldFrom = LinkGroups.Many)
    {
        var links = bytes.Index().ToList();
        var groups = LinkGroups.Of(
            links, link => Partition.NameOf(link.Index), link => (link.Item[0], link.Item[1]), foldFrom,
            size: link => link.Item[0]);
        foreach (var (label, group) in groups)
        {
            AddRow(label, group, group.Count);
        }

        if (links.Count > 1)
        {
            AddRow(AllLinks, links, 1);
        }

        void AddRow(string label, IReadOnlyList<(int Index, double?[] Item)> group, int divisor)
        {
            var sums = Enumerable.Range(0, 6)
                .Select(column => group.Aggregate((double?)0, (sum, link) => sum + link.Item[column]) / divisor).ToList();
            var rates = sums.Skip(4).Select(payload => payload * scenario.GbitPerSecond(1));
            table.Add([name, label, .. sums.Take(4).Concat(rates).Select(Amount)]);
            name = "";
        }
    }
}
