namespace DbpCluster.Reporting.Plots;

/// <summary>A figure: one or more panels side by side, above one legend. All text is shown literally.</summary>
/// <param name="Title">Above the panels.</param>
/// <param name="Panels">From left to right. Series of the same name look the same in all of them.</param>
/// <param name="PanelWidth">In pixels, beside text of 13.</param>
/// <param name="PanelHeight">With the axes' labels.</param>
internal sealed record Chart(string Title, IReadOnlyList<Panel> Panels, double PanelWidth, double PanelHeight)
{
    /// <summary>False where a caption beside the figure names it. The title then serves screen readers alone.</summary>
    public bool ShowTitle { get; init; } = true;

    /// <summary>Small print under the legend.</summary>
    public string? Note { get; init; }

    /// <summary>If given, the panels have the same axes, and stand in rows of so many. Those axes are labelled once.</summary>
    public int? Columns { get; init; }

    public double Width => Math.Round(PanelWidth * (Columns ?? Panels.Count), 3);

    /// <summary>One <c>svg</c> element, which is a whole file and can also stand inside a page.</summary>
    public string ToSvg(double? inches = null) => SvgCanvas.Write(Title, canvas => new ChartDrawing(this, canvas).Size, inches);

    /// <summary>The first series of each name.</summary>
    public IEnumerable<Series> Legend => Panels.SelectMany(panel => panel.Series).DistinctBy(series => series.Name);

    public SeriesStyle StyleOf(Series series) => series.Style ?? new(Legend.TakeWhile(one => one.Name != series.Name).Count());

    /// <summary>What a panel's axes span.</summary>
    public Panel SpanOf(Panel panel) => Columns is null
        ? panel
        : panel with { Series = [.. Panels.SelectMany(one => one.Series)], Marks = [.. Panels.SelectMany(one => one.Marks)] };
}

internal sealed record Panel(Axis X, Axis Y, IReadOnlyList<Series> Series)
{
    public string? Title { get; init; }

    public IReadOnlyList<Mark> Marks { get; init; } = [];

    /// <summary>Shown in the middle when there is no point to draw.</summary>
    public string WhenEmpty { get; init; } = "No data";

    public bool CanShow(ChartPoint point) => X.CanShow(point.X) && Y.CanShow(point.Y);
}

/// <summary>An axis that spans its panel's points, intervals and marks.</summary>
/// <param name="Label">The quantity.</param>
/// <param name="Unit">Shown in brackets after it.</param>
internal sealed record Axis(string Label, string? Unit = null)
{
    public bool Log { get; init; }

    /// <summary>A fixed lower end. What lies beyond is cut off.</summary>
    public double? Min { get; init; }

    /// <summary>A fixed upper end.</summary>
    public double? Max { get; init; }

    /// <summary>Values that the axis spans even where no point lies.</summary>
    public IReadOnlyList<double> Including { get; init; } = [];

    /// <summary>For counts: no tick falls between two whole numbers.</summary>
    public bool WholeNumbers { get; init; }

    /// <summary>If any, these replace the automatic ticks of an x axis: for categories, or swept values.</summary>
    public IReadOnlyList<Tick> Ticks { get; init; } = [];

    /// <summary>Whether its ticks are names, whose places mean nothing.</summary>
    public bool IsOfNames { get; init; }

    public string Title => Unit is null ? Label : $"{Label} ({Unit})";

    public bool IsWithinEnds(double value) => !(value < Min || value > Max);

    public bool CanShow(double value) => double.IsFinite(value) && (!Log || value > 0);
}

internal sealed record Tick(double Value, string Label);

internal enum Trace
{
    LineAndMarkers,
    Line,
    Markers,
}

/// <param name="Name">In the legend.</param>
/// <param name="Points">In the line's order. One that an axis cannot show leaves a gap.</param>
/// <param name="Trace">How the points are drawn.</param>
internal sealed record Series(string Name, IReadOnlyList<ChartPoint> Points, Trace Trace = Trace.LineAndMarkers)
{
    /// <summary>By default each name has its own.</summary>
    public SeriesStyle? Style { get; init; }

    /// <summary>One point in so many has a marker. A crowded line keeps about eight.</summary>
    public int MarkerStride => Trace == Trace.Markers || Points.Count <= 30 ? 1 : Points.Count / 8;

    /// <summary>A Pareto front as a line, over the markers of the receivers that it beats.</summary>
    public static IEnumerable<Series> TradeOffs(IEnumerable<ChartPoint> front, IEnumerable<ChartPoint> others) =>
        [new("other receivers", [.. others], Trace.Markers) { Style = new(1) },
         new("best trade-offs", [.. front]) { Style = new(0) }];
}

/// <param name="X">Across.</param>
/// <param name="Y">Up.</param>
/// <param name="Low">The lower end of Y's interval.</param>
/// <param name="High">Its upper end.</param>
/// <param name="Label">Written beside the point, or under the legend with a number where there is no room.</param>
internal sealed record ChartPoint(double X, double Y, double? Low = null, double? High = null, string? Label = null)
{
    public const string BarsNote = "Bars are 95% intervals. A bar without a cap has no known end on that side.";

    /// <summary>With an interval in which a missing end is unbounded. Its bar then runs off the axis.</summary>
    public ChartPoint Between(double? low, double? high) =>
        this with { Low = low ?? double.NegativeInfinity, High = high ?? double.PositiveInfinity };
}

/// <summary>A thin line across a panel, such as a target or an event.</summary>
internal sealed record Mark(bool IsVertical, double Value, string Label)
{
    public static Mark Vertical(double x, string label) => new(true, x, label);

    public static Mark Horizontal(double y, string label) => new(false, y, label);
}
