using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Statistics;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.FrontEnd;
using DbpCluster.Phy.Interconnect;

namespace DbpCluster.Reporting.Folders;

/// <summary>
/// A row of results.csv. With a <see cref="Summary"/>, a <see cref="User"/> or a <see cref="Best"/>, it is of that table.
/// </summary>
internal sealed record Row(Scenario Scenario, PointResult Point)
{
    public CurveSummary? Summary { get; private init; }

    public int User { get; private init; }

    public BestMcs? Best { get; private init; }

    public ErrorCounts Counts => Point.Counts;

    /// <summary>Whether its beliefs were made elsewhere, so that the scenario's receiver says nothing about them.</summary>
    public bool IsExternal => Point.Links.Count == 0;

    public Receiver? Emulated => IsExternal ? null : Scenario.ReceiverNamed(Point.Receiver);

    public Partition Clusters => Emulated is { } receiver ? Scenario.ClustersOf(receiver) : Scenario.Clusters;

    public Shape? Shape => Emulated is { } receiver ? Scenario.ShapeOf(receiver) : null;

    public FrontEndSettings FrontEnd => Emulated is { } receiver ? Scenario.FrontEndOf(receiver) : Scenario.FrontEnd;

    public SpectralEfficiency? Efficiency => field ??= SpectralEfficiency.Of(Counts);

    /// <inheritdoc cref="CurveSummary.MeanTraffic"/>
    public PointResult MeanTraffic => Summary?.MeanTraffic ?? Point;

    /// <inheritdoc cref="PointResult.WithEveryPass"/>
    public PointResult WithEveryPass => field ??= Point.WithEveryPass(Scenario);

    public BudgetCheck? Budget =>
        Summary is { } curve ? curve.Budget : field ??= BudgetCheck.Of(Scenario, Point, Counts.DegradedFrames);

    public static Row Of(CurveSummary summary) => new(summary.Scenario, summary.Traffic) { Summary = summary };

    public static IEnumerable<Row> PointsOf(SweepResults results) =>
        results.Sweep.Curves.SelectMany(results.Of, (curve, point) => new Row(curve.Scenario, point));

    public static IEnumerable<Row> BestOf(SweepResults results) =>
        from best in BestMcs.Of(McsGroup.IsSwept(results.Sweep) ? CurveSummary.Of(results) : [])
        select new Row(best.Curve.Scenario, best.Common.Point with { SnrDb = best.SnrDb, Sweep = best.Id.Sweep }) { Best = best };

    /// <summary>This point's rows of users.csv.</summary>
    public IEnumerable<Row> OfUsers() => Counts.UserBitErrors.Select((_, user) => this with { User = user });
}

/// <summary>A column of those tables. A cell is text, a number, or null for an empty one.</summary>
internal sealed record Column(string Name, Func<Row, object?> Cell)
{
    /// <summary>The value that an empty cell stands for, if any.</summary>
    public object? WhenEmpty { get; init; }

    /// <summary>Whether it measures the links, which say nothing of what a row with one cluster costs.</summary>
    public bool IsOfLinks { get; init; }

    /// <summary>A cell as a plot takes it.</summary>
    public object? Shown(Row row) => Cell(row) ?? WhenEmpty;
}
