using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Phy.Detection;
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
        var ledger = new SweepResults(sweep, points);
        var curves = CurveSummary.Of(ledger).ToList();
        var (scenario, emulated) = (sweep.First, curves.FindAll(curve => !curve.IsExternal));
        List<string> sections = [TextTable.Paragraph(sweep.Axes.Count > 0 ? SweepTable.Heading(sweep) : Heading(scenario))];
        sections.AddRange(curves.Count == 0 ? ["No frame was counted.\n"]
            : sweep.Axes.Count > 0 ? [SweepTable.Text(sweep, curves)]
            : [ErrorRates(curves), Targets(scenario, curves),
                .. emulated.Count == 0 ? [] : new[] { Interconnect(scenario, emulated), Speed(emulated) }]);
        if (curves.FindAll(curve => BestGoodput.Matters(curve.Scenario)) is [_, ..] ofGoodput)
        {
            sections.Insert(2, BestGoodput.Text(ofGoodput, BestGoodput.SweepsMcs(sweep)));
        }

        var shapes = new BudgetTable(emulated.Select(curve => (curve.Name, curve.Budget)));
        sections.AddRange(shapes.IsNeeded ? [shapes.ToString()] : []);
        var warnings = SampleUse.Of(ledger).Concat(remarks ?? [])
            .Concat(ResultWarnings.Of(curves, sweep.Axes.Count > 0 ? MostSweepWarnings : int.MaxValue));
        return string.Join('\n', sections.Concat(warnings.Select(TextTable.Paragraph)));
    }

    private static string Heading(Scenario scenario) =>
        $"{scenario.Name}: {Count(scenario.Antennas, "antenna")} in {Count(scenario.Clusters.Count, "cluster")}"
        + (scenario.Clusters.Count is > 1 and <= 8 ? $" ({scenario.Clusters})" : "")
        + $", {Count(scenario.Users, "user")}, {scenario.Constellation.Name}, {scenario.CreateCode().Description}"
        + (scenario.Carrier is { } carrier ? $", {Display.Carrier(carrier)}" : "")
        + string.Concat(new[] { scenario.IsDownlink ? "downlink" : null, Interference(scenario), Converters(scenario) }
            .OfType<string>().Select(fact => $", {fact}"));

    private static string ErrorRates(IReadOnlyList<CurveSummary> receivers)
    {
        var table = new TextTable("<receiver", "SNR\ndB", "frames", "bit\nerrors", "BER", "<95% interval", "BLER", "<stop");
        foreach (var (index, point) in receivers.SelectMany(receiver => receiver.Points.Index()))
        {
            var (counts, interval) = (point.Counts, point.Interval);
            table.Add(
                index == 0 ? point.Receiver : "",
                Snr(point.SnrDb),
                Count(counts.Frames),
                Count(counts.BitErrors),
                Rate(counts.Ber),
                $"{Rate(interval.Low)} to {Rate(interval.High)}",
                Rate(counts.Bler),
                FolderJson.NameOf(point.Stop));
        }

        return table.ToString();
    }

    private static string Targets(Scenario scenario, IReadOnlyList<CurveSummary> receivers)
    {
        var table = new TextTable("<receiver", "SNR\ndB", "<95% interval\ndB");
        foreach (var receiver in receivers)
        {
            var target = receiver.SnrAtTarget;
            table.Add(
                receiver.Receiver.Name,
                Decibels(target?.SnrDb),
                receiver.WhyNoSnrAtTarget ?? $"{Decibels(target?.Low) ?? "?"} to {Decibels(target?.High) ?? "?"}");
        }

        return $"SNR at {scenario.Target}, interpolated\n{table}";
    }

    private static string Interconnect(Scenario scenario, IReadOnlyList<CurveSummary> receivers)
    {
        // Without its two columns of zeros, a one-way exchange fits a terminal of 80 columns.
        var twoWay = receivers.SelectMany(receiver => receiver.Traffic.Links).Any(link => link.DownPayload > 0);
        string?[] Shown(params string?[] cells) => [.. cells.Where((_, column) => twoWay || column is not (3 or 7))];
        var table = new TextTable(Shown(
            "<receiver", "<link", "payload up\nB/vector", "down\nB/vector", "wire up\nB/vector", "down\nB/vector",
            "needs up\nGbit/s", "down\nGbit/s")!);
        foreach (var traffic in receivers.Select(receiver => receiver.Traffic).Where(traffic => traffic.Vectors > 0))
        {
            AddLinks(row => table.Add(Shown(row)), scenario, traffic.Receiver, traffic.Links.Select(link => new double?[]
            {
                traffic.PerVector(link.UpPayload), traffic.PerVector(link.DownPayload),
                traffic.WirePerVector(link.UpWire), traffic.WirePerVector(link.DownWire),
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
            var links = formula.Up.Zip(formula.Down, (up, down) => new double?[] { up, down, null, null });
            AddLinks(row => table.Add(Shown(row)), scenario, name, links, foldFrom: 2);
        }

        var wireless = receivers.All(receiver => receiver.Traffic.WireBytesPerVector is null) ? "Wire bytes are measured only in cluster mode.\n" : "";
        return FormattableString.Invariant(
            $"Interconnect: measured bytes, and what the payload needs at {scenario.SymbolRate / 1e6:G6} Msymbol/s\n{table}{wireless}");
    }

    /// <summary>Adds the rows of links that are each given as payload up and down, and wire bytes up and down.</summary>
    private static void AddLinks(
        Action<string?[]> add, Scenario scenario, string name, IEnumerable<double?[]> bytes, int foldFrom = LinkGroups.Many)
    {
        var links = bytes.Index().ToList();
        foreach (var (label, group) in LinkGroups.Of(links, link => Partition.NameOf(link.Index), link => (link.Item[0], link.Item[1]), foldFrom))
        {
            AddRow(label, group, group.Count);
        }

        if (links.Count > 1)
        {
            AddRow(AllLinks, links, 1);
        }

        void AddRow(string label, IReadOnlyList<(int Index, double?[] Item)> group, int divisor)
        {
            var sums = Enumerable.Range(0, 4).Select(column => group.Aggregate((double?)0, (sum, link) => sum + link.Item[column]) / divisor).ToList();
            add([name, label, .. sums.Select(Amount), .. sums.Take(2).Select(payload => Amount(scenario.GbitPerSecond(payload ?? 0)))]);
            name = "";
        }
    }

    private static string Speed(IReadOnlyList<CurveSummary> receivers)
    {
        var table = new TextTable("<receiver", "speed\nvectors/s", "time\ns", "latency p50\nms", "p99\nms");
        foreach (var receiver in receivers)
        {
            table.Add(
                receiver.Receiver.Name,
                Amount(receiver.Traffic.VectorsPerSecond),
                Amount(receiver.Traffic.Seconds),
                Amount(receiver.Points.Max(point => point.LatencyP50Ms)),
                Amount(receiver.Points.Max(point => point.LatencyP99Ms)));
        }

        return $"The emulator's own speed, not a base station's (latency at the slowest point)\n{table}";
    }
}
