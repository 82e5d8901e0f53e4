using DbpCluster.Emulation.Results;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Formatting;
using DbpCluster.Reporting.Traffic;
using static DbpCluster.Reporting.Formatting.Display;

namespace DbpCluster.Reporting.Tables;

/// <summary>A log's summary as plain text, for standard output.</summary>
internal static class TrafficTable
{
    public static string Text(TrafficSummary traffic)
    {
        var budget = new BudgetTable(traffic.Receivers.Select(receiver => ($"{receiver.Curve}", receiver.Budget)));
        object?[] sections =
        [
            TextTable.Paragraph(traffic.Log),
            traffic.Links.Count == 0 ? "The log holds no traffic.\n" : Carried(traffic),
            traffic.Receivers.Count == 0 ? null : Needed(traffic),
            budget.IsNeeded ? budget : null,
            string.Concat(Remarks(traffic).Select(TextTable.Paragraph)),
        ];
        return string.Join('\n', sections.Where(section => section is not (null or "")));
    }

    private static string Carried(TrafficSummary traffic)
    {
        var table = new TextTable("<receiver", "<link", "<way", "messages", "payload\nbytes", "wire\nbytes", "overhead\n%",
            "mean\nMbit/s", "peak\nMbit/s");
        foreach (var receiver in traffic.Links.Where(flow => flow.Counted is not { PayloadBytes: 0, WireBytes: null or 0 })
            .GroupBy(flow => flow.Curve))
        {
            foreach (var (index, (label, flows)) in Fold(receiver).Index())
            {
                table.Add(
                    index == 0 ? $"{receiver.Key}" : "",
                    label,
                    FolderJson.NameOf(flows[0].Direction),
                    Whole(flows.Average(flow => flow.Counted.Messages)),
                    Whole(flows.Average(flow => flow.Counted.PayloadBytes)),
                    Whole(flows.Average(flow => flow.Counted.WireBytes)),
                    Amount(100 * flows.Average(flow => flow.Counted.Overhead)),
                    Amount(flows.Average(flow => flow.MeanMbitPerS)),
                    Amount(flows.Average(flow => flow.PeakMbitPerS)));
            }
        }

        var total = traffic.Total;
        table.Add("total", "", "", Count(total.Messages), Count(total.PayloadBytes), Whole(total.WireBytes),
            Amount(100 * total.Overhead));
        return $"Measured traffic, at the emulator's own speed\n{table}";
    }

    private static string Needed(TrafficSummary traffic)
    {
        var table = new TextTable(
            "<receiver", "<link", "<way", "measured\nB/vector", "formula\nB/vector", "needs\nGbit/s", "times centralized\nf32",
            "\n10 bit");
        var byCurve = traffic.Links.Where(flow => flow.Demand is not null).ToLookup(flow => flow.Curve);
        foreach (var receiver in traffic.Receivers)
        {
            var own = byCurve[receiver.Curve].ToList();
            foreach (var (index, (label, flows)) in Fold(own).Index())
            {
                var (name, direction) = (index == 0 ? $"{receiver.Curve}" : "", FolderJson.NameOf(flows[0].Direction));
                table.Add([name, label, direction, .. MeansOf(flows.Select(flow => flow.Demand!))]);
            }

            if (own.Count > 1)
            {
                table.Add(["", "all links", "both", .. MeansOf([receiver.Demand])]);
            }
        }

        return FormattableString.Invariant(
            $"Payload, and what it needs at the carrier's {traffic.SymbolRate / 1e6:G6} Msymbol/s\n{table}");
    }

    private static string?[] MeansOf(IEnumerable<Demand> demands) =>
    [
        Amount(demands.Average(demand => demand.PayloadBytesPerVector)),
        Amount(demands.Average(demand => demand.FormulaBytesPerVector)),
        Amount(demands.Average(demand => demand.RequiredGbitPerS)),
        Amount(demands.Average(demand => demand.RatioToCentralizedF32)),
        Amount(demands.Average(demand => demand.RatioToCentralized10Bit)),
    ];

    private static IEnumerable<string> Remarks(TrafficSummary traffic)
    {
        (bool Applies, string Remark)[] remarks =
        [
            (traffic.Busiest is { Bytes: > 0 },
                traffic.Busiest is { } most
                    ? $"The busiest link is {most.Link}, {FolderJson.NameOf(most.Direction)}, with {Count(most.Bytes, "byte")}."
                    : ""),
            (traffic.Links.Count > 0 && traffic.Total.WireBytes is null,
                "Wire bytes are measured only in cluster mode, so these rates count the payload only."),
            (traffic.Receivers.Any(receiver => receiver.Budget is { SendsFeedback: true }),
                "With passes, bytes are means, and what they need allows for every pass."),
            (traffic.Receivers.Count > 0 && !traffic.HasScenario,
                "The log is not in its run's folder, so formulas and baselines are unknown, and the symbol rate is the default. "
                + "Rates are means, which do not allow for every pass of a receiver that has several."),
            (traffic.Provisional is not null,
                $"The log may end within the first point of {traffic.Provisional}. "
                + "Unfinished frames would then make its bytes per vector too high."),
            (traffic.Air is not null,
                $"The emulator also sent {Count(traffic.Air?.WireBytes ?? traffic.Air?.PayloadBytes ?? 0, "byte")} "
                + "to simulate the radio channel. They are not counted above."),
            (traffic.NodesLost > 0,
                $"The run lost {Count(traffic.NodesLost, "node")}. Frames that had to be repeated were sent twice."),
            (traffic.DamagedLines > 0, $"Left out: {Count(traffic.DamagedLines, "damaged line")}."),
        ];
        return remarks.Where(remark => remark.Applies).Select(remark => remark.Remark)
            .Concat(traffic.Receivers.Where(receiver => receiver is { Budget: null, Fits: not null }).Select(receiver =>
                $"{receiver.Curve} {(receiver.Fits == true ? "fits" : "does not fit")} {traffic.LinkGbitPerS:G6} Gbit/s: "
                + $"{receiver.BusiestLink} needs {Amount(receiver.BusiestLinkGbitPerS)} Gbit/s."))
            .Concat(traffic.Receivers.Where(receiver => receiver.DegradedVectors > 0).Select(receiver =>
                $"{receiver.Curve}: {Count(receiver.DegradedVectors, "degraded vector")}, for which a cluster was missing. "
                + "The whole array would send more bytes."))
            .Concat(traffic.Receivers.Where(receiver => receiver.IsOneCluster).Select(receiver =>
                $"{receiver.Curve} {ResultWarnings.OneCluster}"));
    }

    // Links count as equal where their payloads agree to two digits, since in a live log some are a frame ahead.
    private static IEnumerable<(string Label, IReadOnlyList<FlowSummary> Flows)> Fold(IEnumerable<FlowSummary> flows) =>
        flows.GroupBy(flow => flow.Direction).OrderBy(direction => direction.Key).SelectMany(direction => LinkGroups.Of(
            [.. direction],
            flow => flow.To is null or "fusion" ? flow.Link : $"{flow.Link} to {flow.To}",
            flow => (flow.Link == LinkInterval.Spare, FormattableString.Invariant($"{(double)flow.Counted.PayloadBytes:E1}")),
            together: "mean of", size: flow => flow.Counted.PayloadBytes));

    private static string? Whole(double? count) => count is { } value ? Count((long)Math.Round(value)) : null;
}
