using DbpCluster.Phy;
using DbpCluster.Reporting.Plots;

namespace DbpCluster.Reporting.ColumnPlots;

/// <summary>The rows of one curve, its name in the legend, and the title of its panel. With null it is in every panel.</summary>
internal sealed record PlotCurve(string Name, IReadOnlyList<PlotRow> Rows, string? Panel);

/// <summary>Groups a table's rows into curves, and those into panels, and gives each curve its name and its style.</summary>
internal sealed class PlotCurves
{
    private const int MostPanels = 12;

    private readonly PlotTable _table;
    private readonly string _unnamed;
    private readonly bool _isByReceiver;

    /// <param name="table">The rows.</param>
    /// <param name="apart">All that tells their curves apart.</param>
    /// <param name="panels">What has a panel for each of its values, if anything.</param>
    /// <param name="unnamed">The name of a curve that nothing tells apart, and that has several receivers.</param>
    /// <exception cref="BadInputException">There would be no panel, or too many.</exception>
    public PlotCurves(PlotTable table, IReadOnlyList<Dimension> apart, Dimension? panels, string unnamed)
    {
        (_table, _unnamed, Panels) = (table, unnamed, panels);
        var inPanels = table.Rows.Where(row => panels?.Of(row) is not null).ToList();

        // A panel's title says all that it decides, so the legend does not. Only the receivers keep their names.
        bool IsDecided(Dimension one) => panels is not null
            && (one.Name == "receiver" ? panels.Name == one.Name : CurveGrouping.Determines([panels], one, inPanels));
        Apart = [.. apart.Where(one => !IsDecided(one))];
        _isByReceiver = Apart.Any(one => one.Name == "receiver")
            || table.Rows.DistinctBy(row => row.Row.Point.Receiver).Count() == 1;
        All = [.. CurveGrouping.Group(table.Rows, Told)
            .Select(rows => new PlotCurve(NameOf(rows.First()), [.. rows], TitleOf(rows.First())))];
        Titles = panels is null ? [null] : [.. inPanels.Select(TitleOf).Distinct()];
        if (Titles.Count is 0 or > MostPanels)
        {
            throw new BadInputException($"--panels {panels!.Name}: " + (Titles.Count == 0
                ? "that column is empty in every row."
                : $"that has {Titles.Count:N0} values, but a figure holds {MostPanels} panels. Choose fewer with --where."));
        }
    }

    /// <summary>What tells the curves of one panel apart.</summary>
    public IReadOnlyList<Dimension> Apart { get; }

    /// <summary>What tells any two curves apart.</summary>
    public IReadOnlyList<Dimension> Told => Panels is null ? Apart : [Panels, .. Apart];

    public IReadOnlyList<PlotCurve> All { get; }

    /// <summary>Those of the panels. Without panels, there is one null.</summary>
    public IReadOnlyList<string?> Titles { get; }

    private Dimension? Panels { get; }

    private CurveStyles Styles => field ??= new(_table.AllRows.Select(KeyOf), _table.Tables.Swept.Count > 0);

    public string? TitleOf(PlotRow row) => Panels?.Words(row);

    public IEnumerable<PlotCurve> In(string? panel) => All.Where(curve => (curve.Panel ?? panel) == panel);

    public SeriesStyle StyleOf(PlotCurve curve) => Styles.Of(KeyOf(curve.Rows[0]));

    public string NameOf(PlotRow row) =>
        string.Join(", ", Apart.Select(one => one.Words(row)).OfType<string>()) is [_, ..] name ? name
        : _table.Rows.All(other => other.Row.Point.Receiver == row.Row.Point.Receiver) ? row.Row.Point.Receiver
        : _unnamed;

    private CurveKey KeyOf(PlotRow row) => new(
        _isByReceiver ? row.Row.Point.Receiver : "",
        string.Join(", ", Apart.Where(one => one.Name != "receiver").Select(one => one.Words(row)).OfType<string>()));
}
