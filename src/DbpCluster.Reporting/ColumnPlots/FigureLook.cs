using System.Text.RegularExpressions;
using DbpCluster.Emulation.Values;
using DbpCluster.Phy;
using DbpCluster.Reporting.Plots;

namespace DbpCluster.Reporting.ColumnPlots;

/// <summary>
/// The options of <c>dbp plot</c> that change how a figure looks, and not what it shows. Each is as it was typed.
/// </summary>
internal sealed partial record FigureLook
{
    private const double LeastInches = 1.5;
    private const double MostInches = 20;
    private const int MostNamed = 12;

    public string? XLabel { get; init; }

    public string? YLabel { get; init; }

    /// <summary>LOW,HIGH. Either may be empty.</summary>
    public string? XLimits { get; init; }

    public string? YLimits { get; init; }

    /// <summary>WIDTH or WIDTHxHEIGHT, with a unit or in inches.</summary>
    public string? Size { get; init; }

    /// <summary>Each OLD=NEW.</summary>
    public IReadOnlyList<string> Renames { get; init; } = [];

    public bool HidesIntervals { get; init; }

    public bool IsGiven => (XLabel ?? YLabel ?? XLimits ?? YLimits ?? Size) is not null || Renames.Count > 0 || HidesIntervals;

    /// <exception cref="BadInputException">An option is wrong, or does not suit these panels.</exception>
    public Chart FigureOf(string title, IReadOnlyList<Panel> panels)
    {
        var (rename, (width, height)) = (Renaming(panels), Inches());
        ChartPoint Shown(ChartPoint point) => new(
            point.X, point.Y, HidesIntervals ? null : point.Low, HidesIntervals ? null : point.High,
            point.Label is null ? null : rename(point.Label));
        var (x, y) = (Changed(panels[0].X, "--xlim", XLabel, XLimits), Changed(panels[0].Y, "--ylim", YLabel, YLimits));
        var points = panels.SelectMany(panel => panel.Series).SelectMany(one => one.Points).Where(panels[0].CanShow).ToList();
        string Span(Func<ChartPoint, double> of) => FormattableString.Invariant($"{points.Min(of):g3},{points.Max(of):g3}");
        if (points.Count > 0 && !points.Exists(point => x.IsWithinEnds(point.X) && y.IsWithinEnds(point.Y)))
        {
            throw new BadInputException(
                $"No point lies within --xlim and --ylim. The points span {Span(one => one.X)} and {Span(one => one.Y)}.");
        }

        x = x with { Ticks = [.. x.Ticks.Select(tick => tick with { Label = rename(tick.Label) })] };
        return JournalFigure.Of(
            title,
            [
                .. panels.Select(panel => panel with
                {
                    X = x,
                    Y = y,
                    Title = panel.Title is null ? null : rename(panel.Title),
                    Series = [.. panel.Series.Select(
                        one => one with { Name = rename(one.Name), Points = [.. one.Points.Select(Shown)] })],
                    Marks = [.. panel.Marks.Select(mark => mark with { Label = rename(mark.Label) })],
                }),
            ],
            width, height);
    }

    private static Axis Changed(Axis axis, string option, string? label, string? limits)
    {
        axis = label is null ? axis : axis with { Label = label, Unit = null };
        if (limits is null)
        {
            return axis;
        }

        BadInputException Refusal(string why) => new($"{option} {Wording.Excerpt(limits)}: {why}");
        double? End(string text) => text == "" ? null : Quantities.Number(text) is { } end and > -1e100 and < 1e100
            ? end
            : throw Refusal($"'{Wording.Excerpt(text)}' is not a number.");
        var (low, high) = limits.Split([',', ':'], StringSplitOptions.TrimEntries) is [var first, var second]
            ? (End(first), End(second))
            : throw Refusal($"this must be LOW,HIGH, as in {option} 1e-4,1. One of the two may be left out.");
        axis = axis with { Min = low ?? axis.Min, Max = high ?? axis.Max };
        return axis.IsOfNames ? throw Refusal("that axis has names, not numbers. Choose them with --where.")
            : axis.Min >= axis.Max ? throw Refusal("the lower end must come first, and be below the upper one.")
            : axis.Log && (low ?? high) <= 0 ? throw Refusal("that axis is logarithmic, so its ends must be above 0.")
            : axis;
    }

    [GeneratedRegex(@"\A\s*([\d.]+)\s*(in|cm|mm|pt)?(?:\s*[x×,]\s*([\d.]+)\s*(in|cm|mm|pt)?)?\s*\z", RegexOptions.IgnoreCase)]
    private static partial Regex SizeForm();

    /// <summary>A name as a whole, or as one of a legend's parts, or a key before its value.</summary>
    private static string PlacesOf(string name) => $@"(?<=\A|, ){Regex.Escape(name)}(?=\z|, | \(centralized\)\z|=)";

    private (double Width, double? Height) Inches()
    {
        if (Size is null)
        {
            return (JournalFigure.Inches, null);
        }

        var parts = SizeForm().Match(Size).Groups;
        double? Length(int at, int otherUnit) => Quantities.Number(parts[at].Value)
            / (parts[at + 1].Success ? parts[at + 1] : parts[otherUnit]).Value.ToUpperInvariant() switch
            {
                "CM" => 2.54,
                "MM" => 25.4,
                "PT" => 72.27,
                _ => 1,
            };
        var (width, height) = (Length(1, otherUnit: 4), Length(3, otherUnit: 2));
        return width is >= LeastInches and <= MostInches && (height <= MostInches || !parts[3].Success)
            ? (width.Value, height)
            : throw new BadInputException(
                $"--size {Wording.Excerpt(Size)}: this must be WIDTH or WIDTHxHEIGHT, as in 3.5x2.5 or 88x60mm, "
                + FormattableString.Invariant(
                    $"from {LeastInches} to {MostInches} inches wide. Without a unit it is in inches."));
    }

    /// <summary>All renames at once, so that none acts on another's result.</summary>
    private Func<string, string> Renaming(IReadOnlyList<Panel> panels)
    {
        var series = panels.SelectMany(panel => panel.Series).ToList();
        List<string> texts =
        [
            .. series.Select(one => one.Name).Concat(panels.Select(panel => panel.Title))
                .Concat(series.SelectMany(one => one.Points, (_, point) => point.Label))
                .Concat(panels[0].X.Ticks.Select(tick => tick.Label))
                .Concat(panels.SelectMany(panel => panel.Marks, (_, mark) => mark.Label)).OfType<string>().Distinct(),
        ];

        // A name may hold an equals sign, so OLD is the longest beginning that the figure has.
        Dictionary<string, string> names = [];
        foreach (var option in Renames)
        {
            var end = Enumerable.Range(0, option.Length)
                .LastOrDefault(at => option[at] == '=' && texts.Exists(text => Regex.IsMatch(text, PlacesOf(option[..at]))));
            names[option[..end]] = end > 0 ? option[(end + 1)..] : throw new BadInputException(
                $"--rename {Wording.Excerpt(option, 200)}: this must be OLD=NEW, where OLD is a name in the figure: "
                + $"'{string.Join("', '", texts.SelectMany(text => text.Split(", ")).Distinct().Take(MostNamed))}'.");
        }

        var pattern = string.Join('|', names.Keys.OrderByDescending(name => name.Length).Select(PlacesOf));
        string Rename(string text) => names.Count == 0 ? text : Regex.Replace(text, pattern, old => names[old.Value]);
        return series.Select(one => one.Name).Distinct().CountBy(Rename).FirstOrDefault(name => name.Value > 1).Key is { } shared
            ? throw new BadInputException($"--rename would give two curves the name '{Wording.Excerpt(shared, 200)}'.")
            : Rename;
    }
}
