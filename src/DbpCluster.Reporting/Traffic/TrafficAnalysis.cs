using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Phy.Drops;
using DbpCluster.Reporting.Folders;

namespace DbpCluster.Reporting.Traffic;

/// <summary>Compares a log's measured traffic with the formulas and the centralized baselines.</summary>
/// <param name="sweep">Null for a log on its own, which is then taken to be of the default carrier.</param>
/// <param name="linkBitsPerSecond">The rate of the links that receivers should fit, if that is asked.</param>
internal sealed class TrafficAnalysis(Sweep? sweep, double? linkBitsPerSecond)
{
    private readonly Scenario _carrier = sweep?.First ?? new Scenario();
    private readonly Dictionary<LoggedCurve, Curve> _curves =
        (sweep?.Curves ?? []).DistinctBy(curve => LoggedCurve.Of(curve.Id)).ToDictionary(curve => LoggedCurve.Of(curve.Id));

    /// <summary>The points of the log's run, where its folder is at hand.</summary>
    public IReadOnlyList<PointResult> Points { get; init; } = [];

    /// <remarks>
    /// Bytes are logged as they cross, and vectors once they are fused. So unless the run is <paramref name="completed"/>,
    /// the last point has bytes without their vectors, and the payload per vector is taken from that receiver's earlier points.
    /// </remarks>
    public TrafficSummary Summarize(string log, TrafficTally tally, long damagedLines, bool completed = true)
    {
        var ofAir = tally.Flows.ToLookup(flow => flow.Direction == LinkDirection.Air);
        var flows = ofAir[false].ToList();
        var open = completed ? null : tally.LastCurve;
        var hasEarlier = open is not null && flows.Any(flow => flow.Curve == open && flow.EarlierPoints.Vectors > 0);
        var points = Points.ToLookup(point => LoggedCurve.Of(point.Curve));
        List<FlowSummary> links = [];
        List<ReceiverTraffic> receivers = [];
        foreach (var receiver in flows.GroupBy(flow => flow.Curve))
        {
            var formulas = FormulasOf(receiver.Key, [.. points[receiver.Key]]);
            var earlierOnly = hasEarlier && receiver.Key == open;
            var own = receiver.GroupBy(flow => flow.Link)
                .SelectMany(link => Summarize([.. link], formulas, earlierOnly)).ToList();
            links.AddRange(own);
            if (own.Where(flow => flow.Demand is not null).MaxBy(flow => flow.Demand!.RequiredGbitPerS)
                is { Demand: { } most } busiest)
            {
                var demand = DemandOf(receiver.Key, own.Sum(flow => flow.Demand?.PayloadBytesPerVector ?? 0), formulas,
                    formula => formula.Total, formula => formula.Total);

                var degraded = DegradedVectors(points[receiver.Key], [.. receiver], tally.NodesLost > 0);
                var rounds = points[receiver.Key].Max(point => point.Rounds);
                var check = degraded == 0 ? CheckOf(receiver.Key, own, rounds, formulas?.WithEveryPass) : null;
                var fits = check?.Fits
                    ?? (linkBitsPerSecond is { } rate ? !Budget.Exceeds(most.RequiredGbitPerS * 1e9, rate) : null);
                var counted = Count([.. receiver]);
                receivers.Add(
                    new(receiver.Key.Receiver!, counted, demand, busiest.Link, busiest.Direction, most.RequiredGbitPerS, fits)
                    {
                        Sweep = receiver.Key.Sweep,
                        Budget = check,
                        DegradedVectors = degraded,
                        IsOneCluster =
                            formulas is not null && ScenarioOf(receiver.Key).Budget.HidesTraffic(formulas.Own.Up.Count),
                    });
            }
        }

        var heaviest = flows.GroupBy(flow => (flow.Link, flow.Direction))
            .Select(link => new BusiestLink(link.Key.Link, link.Key.Direction,
                link.Sum(flow => (flow.WireBytes ?? 0) + flow.PayloadBytes - flow.WiredPayloadBytes)))
            .MaxBy(link => link.Bytes);
        return new(log, sweep is not null, _carrier.SymbolRate, linkBitsPerSecond / 1e9, Count(flows), heaviest, receivers, links,
            tally.NodesLost, damagedLines)
        {
            Air = ofAir.Contains(true) ? Count([.. ofAir[true]]) : null,
            Provisional = hasEarlier ? null : open?.ToString(),
        };
    }

    private static Counted Count(IReadOnlyList<Flow> flows)
    {
        var wire = flows.Any(flow => flow.WireBytes is not null) ? flows.Sum(flow => flow.WireBytes) : null;
        var wired = flows.Sum(flow => flow.WiredPayloadBytes);
        return new(
            flows.Sum(flow => flow.Messages), flows.Sum(flow => flow.PayloadBytes), wire,
            wired > 0 ? (double?)(wire - wired) / wired : null);
    }

    /// <summary>
    /// The largest of three lower bounds, since a log may lack the field for it, and its points may not be at hand.
    /// </summary>
    private long DegradedVectors(IEnumerable<PointResult> points, IReadOnlyList<Flow> flows, bool hasLostNodes)
    {
        var up = flows.Where(flow => flow.Direction == LinkDirection.Up && flow.Link != LinkInterval.Spare).ToList();
        var missedByOneLink = up.Max(flow => (long?)flow.Vectors) - up.Min(flow => (long?)flow.Vectors) ?? 0;
        var counted = points.Sum(point => point.Counts.DegradedFrames) * ScenarioOf(flows[0].Curve).FrameSymbols;
        return Math.Max(Math.Max(flows.Max(flow => flow.DegradedVectors), counted), hasLostNodes ? missedByOneLink : 0);
    }

    private IEnumerable<FlowSummary> Summarize(IReadOnlyList<Flow> link, Formulas? formulas, bool earlierOnly)
    {
        // An interval without gossip has no line for it.
        var (vectors, seconds) = (link.Max(flow => flow.Vectors), link.Max(flow => flow.Seconds));
        var cluster = Enumerable.Range(0, formulas?.Own.Up.Count ?? 0)
            .FirstOrDefault(index => Partition.NameOf(index) == link[0].Link, -1);
        foreach (var flow in link)
        {
            // Each direction is compared with all that a centralized base station's link carries.
            var (payload, fused) = earlierOnly ? flow.EarlierPoints : (flow.PayloadBytes, vectors);
            var demand = flow.Curve.Receiver is not null && payload > 0 && fused > 0
                ? DemandOf(
                    flow.Curve,
                    (double)payload / fused,
                    cluster >= 0 ? formulas : null,
                    formula => flow.Direction == LinkDirection.Up ? formula.Up[cluster] : formula.Down[cluster],
                    baseline => baseline.Up[cluster] + baseline.Down[cluster])
                : null;
            var mean = seconds > 0 ? flow.Megabits / seconds : 0;
            var peak = Math.Max(flow.PeakMbitPerSecond, mean);
            yield return new(flow.Curve.Receiver, flow.Link, flow.Direction, seconds, vectors, Count([flow]), mean, peak, demand)
            {
                Sweep = flow.Curve.Sweep,
                To = flow.To,
            };
        }
    }

    private Demand DemandOf(LoggedCurve curve, double bytes, Formulas? formulas, Func<TrafficFormula, double> expected,
        Func<TrafficFormula, double> baseline)
    {
        var needed = formulas?.WithEveryPass is { } everyPass ? expected(everyPass) : bytes;
        return formulas is null
            ? new(bytes, null, ScenarioOf(curve).GbitPerSecond(bytes), null, null)
            : new(bytes, formulas.IsKnown ? expected(formulas.Own) : null, ScenarioOf(curve).GbitPerSecond(needed),
                needed / baseline(formulas.F32), needed / baseline(formulas.TenBit));
    }

    /// <summary>The rate that was asked about takes the place of the budget's.</summary>
    private BudgetCheck? CheckOf(LoggedCurve curve, List<FlowSummary> flows, int? rounds, TrafficFormula? needed)
    {
        if (_curves.GetValueOrDefault(curve) is not { Scenario: var scenario, Receiver: var receiver })
        {
            return null;
        }

        var bytes = flows.ToDictionary(flow => (flow.Link, flow.Direction), flow => flow.Demand?.PayloadBytesPerVector ?? 0);
        Func<int, double> Along(LinkDirection direction) => link => bytes.GetValueOrDefault((Partition.NameOf(link), direction));
        return BudgetCheck.Of(
            linkBitsPerSecond is { } rate ? scenario.With(BudgetKeys.Link, rate) : scenario, receiver,
            needed ?? TrafficFormula.Measured(
                scenario, receiver, Along(LinkDirection.Up), Along(LinkDirection.Down), rounds, further: null));
    }

    private Formulas? FormulasOf(LoggedCurve curve, IReadOnlyList<PointResult> points)
    {
        if (_curves.GetValueOrDefault(curve) is not { Scenario: var scenario, Receiver: var receiver } known)
        {
            return null;
        }

        var sameLinks = scenario with { Clusters = scenario.ClustersOf(receiver) };
        var own = TrafficFormula.Of(scenario, receiver with { Serving = Serving.All });
        var counted = receiver.SendsFeedback ? CurveSummary.TrafficOf(known, points) : null;
        var everyPass = points.Any(point => point.Counts.DegradedFrames > 0) ? null : counted?.TrafficIn(scenario);
        everyPass ??= receiver.SendsFeedback && !own.IsGuess ? TrafficFormula.Of(scenario, receiver) : null;
        return new(
            own.InPasses(counted?.MeanPasses ?? receiver.Passes), everyPass,
            IsKnown: !own.IsGuess && receiver.Serving == Serving.All, TrafficFormula.Centralized(sameLinks),
            TrafficFormula.CentralizedAt10Bits(sameLinks));
    }

    private Scenario ScenarioOf(LoggedCurve curve) => _curves.GetValueOrDefault(curve)?.Scenario ?? _carrier;

    /// <summary>What a plug-in sends is not known from the scenario, and neither is what follows from the drops.</summary>
    /// <remarks>A log does not tell the passes apart. So what every pass needs comes from the points or the formula.</remarks>
    private sealed record Formulas(
        TrafficFormula Own, TrafficFormula? WithEveryPass, bool IsKnown, TrafficFormula F32, TrafficFormula TenBit);
}
