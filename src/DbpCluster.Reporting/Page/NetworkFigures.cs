using System.Numerics;
using DbpCluster.Emulation.Statistics;
using DbpCluster.Phy.Drops;
using DbpCluster.Reporting.ColumnPlots;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Formatting;
using DbpCluster.Reporting.Plots;

namespace DbpCluster.Reporting.Page;

/// <summary>A cell-free network's charts: CDFs over its users, spectral efficiency against bytes, and a map.</summary>
internal sealed class NetworkFigures(Comparison page)
{
    private const int MostCurves = 10;
    private const int MostUsersWithLines = 3;
    private const int MapHeight = 380;

    private readonly List<CurveSummary> _curves = page.Curves.FindAll(curve => curve.Points[^1].Counts.Drops is not null);

    private bool HaveOnePower => page.SharedLevel is not null;

    private string AtPower => HaveOnePower ? $"At {Display.Level(page.ComparedPoint(_curves[0]))}. " : "";

    public IEnumerable<MainFigure> All()
    {
        var linear = _curves.FindAll(curve => SpectralEfficiency.Of(curve.Points[^1].Counts) is not null);
        if (linear.Count > 0)
        {
            yield return Cdf(linear, "se", "Spectral efficiency per user", "Only linear receivers have one.");
            yield return AgainstBytes(linear);
        }

        if (_curves.Count > 0)
        {
            yield return Cdf(_curves, "bits_per_symbol", "Rate per user", "The bits per symbol that a user's LLRs support.");
            yield return Map(_curves.MaxBy(curve => (curve.Receiver.Serving == Serving.UserCentric, curve.Receiver.Serving))!);
        }
    }

    /// <summary>On a torus, the way from a user to a site may leave the square and come back in, so it has two pieces.</summary>
    private static ChartPoint[] Line(NetworkArea area, Complex user, Complex site)
    {
        var (way, gap) = (area.Offset(user, site), new Complex(double.NaN, double.NaN));
        return [.. new[] { user, user + way, gap, site - way, site, gap }.Take((user + way - site).Magnitude < 1e-6 ? 3 : 6)
            .Select(At)];
    }

    private static ChartPoint At(Complex place) => new(place.Real, place.Imaginary);

    private static MainFigure Map(CurveSummary curve)
    {
        var (network, rule) = (curve.Scenario.NetworkOf(curve.Curve.Clusters)!, curve.Receiver.Serving);
        var (drop, isCentric) = (network[0], rule == Serving.UserCentric);
        var served = drop.Served(isCentric ? rule : Serving.Strongest);
        IEnumerable<ChartPoint> LinesOf(int user) =>
            drop.Sites.Where((_, site) => served[site][user]).SelectMany(site => Line(network.Area, drop.Users[user], site));
        var users = Enumerable.Range(0, drop.Users.Count);
        IEnumerable<Series> lines = isCentric
            ? users.Take(MostUsersWithLines).Select(
                user => new Series($"serving user {user}", [.. LinesOf(user)], Trace.Line) { Style = new(2 * (user + 1)) })
            : [new("to the strongest site", [.. users.SelectMany(LinesOf)], Trace.Line) { Style = new(2) }];
        var side = new Axis("x", "m") { Min = 0, Max = network.Area.Side };
        return new(
            "map", "The first drop",
            new Panel(side, side with { Label = "y" },
            [
                new("sites", [.. drop.Sites.Select(At)], Trace.Markers) { Style = new(1) },
                new("users", [.. drop.Users.Select(At)], Trace.Markers) { Style = new(0) }, .. lines,
            ]),
            isCentric ? $"With {curve.Name}. The lines show which sites serve the first users."
            : rule == Serving.All ? "Every site serves every user. The lines show only each one's strongest."
            : $"With {curve.Name}, a user's strongest site alone serves it.")
        { Height = MapHeight };
    }

    private string NameOf(CurveSummary curve) =>
        HaveOnePower ? curve.Name : $"{curve.Name}, {Display.Level(page.ComparedPoint(curve))}";

    private MainFigure Cdf(List<CurveSummary> curves, string column, string title, string note) => new(
        $"cdf-{column.Replace('_', '-')}", title,
        CdfChart.PanelOf(ColumnAxes.Named(column), curves.Take(MostCurves).Select(curve =>
            SeriesOf(curve, column) with { Style = page.StyleOf(curve) })),
        $"{AtPower}{note}{Display.Omission(MostCurves, curves.Count, "curve", RunFiles.Drops)} "
        + $"To draw such a figure: dbp plot --cdf {column}"
        + (curves.Exists(curve => curve.Points.Count > 1) ? $" --where power_dbm={page.ComparedPoint(curves[0]).SnrDb}" : ""));

    private Series SeriesOf(CurveSummary curve, string column) =>
        CdfChart.SeriesOf(NameOf(curve), CdfPlot.ValuesOf(page.ComparedPoint(curve), column));

    private MainFigure AgainstBytes(List<CurveSummary> curves) => new(
        "se-bytes", "The weakest users against bytes",
        new Panel(
            ColumnAxes.Named("payload_bytes_per_vector") with { Log = true },
            ColumnAxes.Named("se_p5"),
            [
                .. from curve in curves.Where(Comparison.IsDecentralized).Take(MostCurves)
                   let point = page.ComparedPoint(curve)
                   let place = new ChartPoint(point.PayloadBytesPerVector!.Value, SpectralEfficiency.Of(point.Counts)!.P5)
                   select new Series(NameOf(curve), [place], Trace.Markers) { Style = page.StyleOf(curve) },
            ]),
        $"{AtPower}Upper left is better. The bytes are the measured payload of all links."
        + Display.Omission(MostCurves, curves.Count, "curve", RunFiles.Results));
}
