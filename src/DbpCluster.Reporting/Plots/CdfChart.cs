namespace DbpCluster.Reporting.Plots;

/// <summary>The share of a network's users, over all drops, that have at most each value.</summary>
internal static class CdfChart
{
    private const int MostPoints = 200;

    public static Panel PanelOf(Axis values, IEnumerable<Series> series) =>
        new(values, new Axis("CDF over users") { Min = 0, Max = 1 }, [.. series]) { WhenEmpty = "No values" };

    /// <summary>Each value with its share, from the lowest up.</summary>
    public static List<ChartPoint> PointsOf(IEnumerable<double> values)
    {
        var sorted = values.Order().ToList();
        return [.. sorted.Select((value, at) => new ChartPoint(value, (at + 1.0) / sorted.Count))];
    }

    /// <summary>Of many values it keeps some in even steps, with the first and the last.</summary>
    public static Series SeriesOf(string name, IEnumerable<double> values) =>
        PointsOf(values) is var all && all.Count > MostPoints
            ? new(name, [.. Enumerable.Range(0, MostPoints).Select(at => all[(int)(at * (all.Count - 1L) / (MostPoints - 1))])])
            : new(name, all);
}
