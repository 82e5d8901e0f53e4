using DbpCluster.Emulation.Results;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Formatting;
using DbpCluster.Reporting.Plots;

namespace DbpCluster.Reporting.Page;

/// <summary>Each link's rate over time in both directions, and the nodes that were lost or replaced.</summary>
internal sealed class LinkRateFigures(ShownRun run)
{
    private const int MostLinks = 8;
    private const int MostChanges = 50;

    private readonly LinkRateHistory _history = run.History;
    private readonly (string Name, double Seconds) _unit = run.History.Seconds < 300 ? ("s", 1) : ("min", 60);

    public IEnumerable<Html> Charts() => [.. Chart(LinkDirection.Up, "to fusion"), .. Chart(LinkDirection.Down, "from fusion")];

    public Html ChangeTable() => Html.Table(new TextTable("after", "<change")
    {
        Caption = $"{run.Prefix}Nodes that were lost or replaced.",
        Limit = (MostChanges, RunFiles.Log),
    }.With(_history.Changes.Select(change => new[] { Display.Duration(change.At), change.Event.ToString() })));

    private IEnumerable<Html> Chart(LinkDirection direction, string way)
    {
        var rates = _history.Rates(direction);
        var links = rates.GroupBy(rate => rate.Link, rate => (rate.At, rate.MbitPerSecond)).ToList();
        Series OverLinks(string name, Func<IEnumerable<double>, double> pick) =>
            Line(name, rates.GroupBy(rate => rate.At, rate => rate.MbitPerSecond, (at, all) => (at, pick(all))));
        IReadOnlyList<Series> series = links.Count <= MostLinks
            ? [.. links.OrderBy(link => link.Key, LinkGroups.NameOrder).Select(link => Line(link.Key, link))]
            : [OverLinks("busiest", Enumerable.Max), OverLinks($"mean of {links.Count} links", Enumerable.Average),
                OverLinks("quietest", Enumerable.Min)];
        var marks = _history.Changes.Take(MostChanges).Select(change =>
            Mark.Vertical(change.At / _unit.Seconds, $"{change.Event.Label} {FolderJson.NameOf(change.Event.Change)}"));
        var time = new Axis("Time", _unit.Name) { Min = 0, Including = [_history.Seconds / _unit.Seconds] };
        if (rates.Exists(rate => rate.MbitPerSecond > 0))
        {
            yield return PageFigure.Of(
                $"{run.Prefix}Link rates {way}",
                new Panel(time, new Axis("Emulator's link rate", "Mbit/s") { Min = 0 }, series) { Marks = [.. marks] },
                (_history.HasWireBytes ? "Bytes that the transport wrote" : "Payload that the actors passed within one process")
                + (_history.SlotSeconds > 1 ? $", averaged over {Display.Duration(_history.SlotSeconds)}." : ".")
                + (run.Stored.Record.Resumed.Count > 0 ? " Long pauses before the run was resumed are left out." : ""));
        }
    }

    /// <summary>Broken where the link of that name lost its node.</summary>
    private Series Line(string name, IEnumerable<(double At, double MbitPerSecond)> rates)
    {
        var breaks = _history.Changes.Where(change => change.Event.Link == name && change.Event.Change == NodeChange.Lost)
            .Select(change => (change.At, MbitPerSecond: double.NaN));
        var points = rates.Concat(breaks).Select(rate => new ChartPoint(rate.At / _unit.Seconds, rate.MbitPerSecond));
        return new(name, [.. points.OrderBy(point => point.X)]);
    }
}
