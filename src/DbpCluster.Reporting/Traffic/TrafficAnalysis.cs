using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy.Detection;

namespace DbpCluster.Reporting.Traffic;

/// <summary>Sets a log's measured traffic beside the formulas and the centralized baselines.</summary>
/// <param name="scenario">Null for a log on its own, which is then taken to be of the default carrier.</param>
/// <param name="linkBitsPerSecond">The rate of the links that receivers should fit, if that is asked.</param>
internal sealed class TrafficAnalysis(Scenario? scenario, double? linkBitsPerSecond)
{
    private readonly Scenario _carrier = scenario ?? new Scenario();

    /// <summary>The points of the log's run, where its folder is at hand.</summary>
    public IReadOnlyList<PointResult> Points { get; init; } = [];

    /// <remarks>
    /// Bytes are logged as they cross, and vectors once they are fused. So unless the run is <paramref name="completed"/>,
    /// the last point has bytes without their vectors, and the payload a vector is taken from that receiver's earlier points.
    /// </remarks>
    public TrafficSummary Summarize(string log, TrafficTally tally, long damagedLines, bool completed = true)
    {
        var flows = tally.Flows.ToList();
        var open = completed ? null : tally.LastReceiver;
        var hasEarlier = open is not null && flows.Any(flow => flow.Receiver == open && flow.EarlierPoints.Vectors > 0);
        List<FlowSummary> links = [];
        List<ReceiverTraffic> receivers = [];
        foreach (var receiver in flows.GroupBy(flow => flow.Receiver))
        {
            var formulas = FormulasOf(receiver.Key);
            var earlierOnly = hasEarlier && receiver.Key == open;
            var own = receiver.GroupBy(flow => flow.Link).SelectMany(link => Summarize([.. link], formulas, earlierOnly)).ToList();
            links.AddRange(own);
            if (own.Where(flow => flow.Demand is not null).MaxBy(flow => flow.Demand!.PayloadBytesPerVector) is { Demand: { } most } busiest)
            {
                var demand = DemandOf(own.Sum(flow => flow.Demand?.PayloadBytesPerVector ?? 0), formulas, formula => formula.Total, formula => formula.Total);

                // A need that equals the rate fits, however the two were rounded.
                var fits = linkBitsPerSecond is { } rate ? most.RequiredGbitPerS * 1e9 <= rate * (1 + 1e-12) : (bool?)null;
                var counted = Count([.. receiver]);
                receivers.Add(new(receiver.Key!, counted, demand, busiest.Link, busiest.Direction, most.RequiredGbitPerS, fits)
                {
                    DegradedVectors = DegradedVectors(receiver.Key!, [.. receiver], tally.NodesLost > 0),
                    IsOneCluster = formulas?.Own.Up.Count == 1,
                });
            }
        }

        var heaviest = flows.GroupBy(flow => (flow.Link, flow.Direction))
            .Select(link => new BusiestLink(link.Key.Link, link.Key.Direction, link.Sum(flow => (flow.WireBytes ?? 0) + flow.PayloadBytes - flow.WiredPayloadBytes)))
            .MaxBy(link => link.Bytes);
        return new(log, scenario is not null, _carrier.SymbolRate, linkBitsPerSecond / 1e9, Count(flows), heaviest, receivers, links, tally.NodesLost, damagedLines)
        {
            Provisional = hasEarlier ? null : open,
        };
    }

    private static Counted Count(IReadOnlyList<Flow> flows)
    {
        var wire = flows.Any(flow => flow.WireBytes is not null) ? flows.Sum(flow => flow.WireBytes) : null;
        var wired = flows.Sum(flow => flow.WiredPayloadBytes);
        return new(flows.Sum(flow => flow.Messages), flows.Sum(flow => flow.PayloadBytes), wire, wired > 0 ? (double?)(wire - wired) / wired : null);
    }

    /// <summary>
    /// Each sign of a loss gives a lower bound. A log need not have the field for it, or lie beside its points.
    /// </summary>
    private long DegradedVectors(string receiver, IReadOnlyList<Flow> flows, bool hasLostNodes)
    {
        var up = flows.Where(flow => flow.Direction == LinkDirection.Up && flow.Link != LinkInterval.Spare).ToList();
        var missedByOneLink = up.Max(flow => (long?)flow.Vectors) - up.Min(flow => (long?)flow.Vectors) ?? 0;
        var counted = Points.Where(point => point.Receiver == receiver)
            .Sum(point => point.Counts.DegradedFrames) * _carrier.FrameSymbols;
        return Math.Max(Math.Max(flows.Max(flow => flow.DegradedVectors), counted), hasLostNodes ? missedByOneLink : 0);
    }

    private IEnumerable<FlowSummary> Summarize(IReadOnlyList<Flow> link, Formulas? formulas, bool earlierOnly)
    {
        // An interval without gossip has no line for it.
        var (vectors, seconds) = (link.Max(flow => flow.Vectors), link.Max(flow => flow.Seconds));
        var cluster = Enumerable.Range(0, formulas?.Own.Up.Count ?? 0).FirstOrDefault(index => Partition.NameOf(index) == link[0].Link, -1);
        foreach (var flow in link)
        {
            // A centralized base station sends nothing down, so both directions are held against what its link sends up.
            var (payload, fused) = earlierOnly ? flow.EarlierPoints : (flow.PayloadBytes, vectors);
            var demand = flow.Receiver is not null && payload > 0 && fused > 0
                ? DemandOf(
                    (double)payload / fused,
                    cluster >= 0 ? formulas : null,
                    formula => flow.Direction == LinkDirection.Up ? formula.Up[cluster] : formula.Down,
                    baseline => baseline.Up[cluster])
                : null;
            var mean = seconds > 0 ? flow.Megabits / seconds : 0;
            var peak = Math.Max(flow.PeakMbitPerSecond, mean);
            yield return new(flow.Receiver, flow.Link, flow.Direction, seconds, vectors, Count([flow]), mean, peak, demand);
        }
    }

    private Demand DemandOf(double bytes, Formulas? formulas, Func<TrafficFormula, double> expected, Func<TrafficFormula, double> baseline) =>
        formulas is null
            ? new(bytes, null, _carrier.GbitPerSecond(bytes), null, null)
            : new(bytes, expected(formulas.Own), _carrier.GbitPerSecond(bytes), bytes / baseline(formulas.F32), bytes / baseline(formulas.TenBit));

    private Formulas? FormulasOf(string? name)
    {
        if (scenario?.Receivers.FirstOrDefault(receiver => receiver.Name == name) is not { } receiver)
        {
            return null;
        }

        var sameLinks = scenario with { Clusters = scenario.ClustersOf(receiver) };
        return new(TrafficFormula.Of(scenario, receiver), TrafficFormula.Centralized(sameLinks), TrafficFormula.CentralizedAt10Bits(sameLinks));
    }

    private sealed record Formulas(TrafficFormula Own, TrafficFormula F32, TrafficFormula TenBit);
}
