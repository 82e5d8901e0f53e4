using DbpCluster.Emulation.Results;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Formatting;
using DbpCluster.Reporting.Plots;

namespace DbpCluster.Reporting.Page;

/// <summary>Each link's rate over time in both directions, and the nodes that came and went.</summary>
internal sealed class LinkRateFigures(ShownRun run)
{
    private const int MostLinks = 8;
    private const int MostListedChanges = 50;

    private readonly LinkRateHistory _history = run.History;

    private (string Name, double Seconds) TimeUnit => _history.Seconds switch
    {
        < 300 => ("s", 1),
        < 3 * 3600 => ("min", 60),
        _ => ("h", 3600),
    };

    public IEnumerable<Html> Charts() => new[] { LinkDirection.Up, LinkDirection.Down }
        .Where(direction => _history.Links(direction).Any(link => link.Slots.Any(sample => sample.Megabits > 0)))
        .Select(direction => Chart(direction, direction == LinkDirection.Up ? "to fusion" : "from fusion"));

    public Html ChangeTable() => _history.Changes.Count == 0 ? Html.Empty : Html.Table(
        new TextTable("after", "<change", "<link", "<node", "<reason")
        {
            Caption = $"{run.Prefix}Nodes that joined or left."
                + Display.Omission(MostListedChanges, _history.Changes.Count, "change", RunFiles.Log),
        }.With(
            from entry in _history.Changes.Take(MostListedChanges)
            let change = entry.Entry.Change
            select new[] { Display.Duration(entry.At), FolderJson.NameOf(change.Change), change.Label, change.Node,
                change.Reason }));

    private Html Chart(LinkDirection direction, string way)
    {
        var links = _history.Links(direction);
        var time = new Axis("Time", TimeUnit.Name) { Min = 0, Including = [_history.Seconds / TimeUnit.Seconds] };
        var series = links.Count <= MostLinks
            ? links.Select(link => new Series(link.Link, [.. Line(link.Slots)]))
            : Spread([.. links.Select(link => link.Slots)]);
        return PageFigure.Of(
            $"{run.Prefix}Link rates {way}",
            new Panel(time, new Axis("Emulator's link rate", "Mbit/s") { Min = 0 }, [.. series]) { Marks = [.. Marks()] },
            (_history.HasWireBytes ? "Bytes that the transport wrote" : "Payload that the actors passed within one process")
            + (_history.SlotSeconds > 1 ? $", averaged over {Display.Duration(_history.SlotSeconds)}." : ".")
            + (_history.Pauses.Count > 0 ? " At each pause, the time in which nothing was logged is left out." : ""));
    }

    private IEnumerable<Series> Spread(List<RateSample[]> links)
    {
        var slots = Enumerable.Range(0, LinkRateHistory.Slots)
            .Select(slot => links.Select(link => link[slot]).Where(sample => sample.Seconds > 0)
                .DefaultIfEmpty().ToList()).ToList();
        Series Across(string name, Func<List<RateSample>, RateSample> pick) => new(name, [.. Line(slots.Select(pick))]);
        return
        [
            Across("busiest", slot => slot.MaxBy(sample => sample.MbitPerSecond)),
            Across($"mean of {links.Count} links", slot => slot.Aggregate((sum, sample) => sum.Plus(sample))),
            Across("quietest", slot => slot.MinBy(sample => sample.MbitPerSecond)),
        ];
    }

    /// <summary>Broken where the link had no node.</summary>
    private IEnumerable<ChartPoint> Line(IEnumerable<RateSample> slots)
    {
        var end = double.PositiveInfinity;
        foreach (var sample in slots.Where(sample => sample.Seconds > 0))
        {
            if (sample.Start - end > Math.Max(_history.SlotSeconds, 1))
            {
                yield return new ChartPoint(double.NaN, double.NaN);
            }

            end = sample.End;
            yield return new ChartPoint((sample.Start + sample.End) / 2 / TimeUnit.Seconds, sample.MbitPerSecond);
        }
    }

    /// <summary>Changes of one kind within a sample share a mark, which bounds their number.</summary>
    private IEnumerable<Mark> Marks() => _history.Changes
        .GroupBy(change => (Kind: change.Entry.Change.Change, Slot: (int)(change.At / _history.SlotSeconds)))
        .Select(group => Mark.Vertical(
            group.First().At / TimeUnit.Seconds,
            (group.Count() == 1 ? group.First().Entry.Change.Label : Display.Count(group.Count()))
            + $" {FolderJson.NameOf(group.Key.Kind)}")
            with
        { Strong = group.Key.Kind == NodeChange.Lost })
        .Concat(_history.Pauses.DistinctBy(at => (int)(at / _history.SlotSeconds))
            .Select(at => Mark.Vertical(at / TimeUnit.Seconds, "pause")));
}
