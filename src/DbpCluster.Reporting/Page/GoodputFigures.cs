using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Plots;
using DbpCluster.Reporting.Tables;
using static DbpCluster.Reporting.Formatting.Display;

namespace DbpCluster.Reporting.Page;

/// <summary>A page's goodput, against SNR and against bandwidth.</summary>
internal sealed class GoodputFigures
{
    private const int MostCurves = 10;
    private const int MostLabels = 20;
    private const double WidestLinearRange = 16;

    private static readonly Axis GoodputAxis = new("Goodput", "Mbit/s");

    private readonly Comparison _page;
    private readonly double _snrDb;

    public GoodputFigures(Comparison page)
    {
        _page = page;
        Receivers =
            [.. page.Curves.GroupBy(curve => curve.Run, curve => curve.Summary)
                .SelectMany(run => BestGoodput.Of(run, run.Key.Prefix))];
        _snrDb = Receivers.SelectMany(one => one.Choices, (_, choice) => choice.SnrDb).Distinct().DefaultIfEmpty()
            .MaxBy(snr => (At(snr).Count, Spread(At(snr)), snr));
        Compared = At(_snrDb);
    }

    public IReadOnlyList<BestGoodput> Receivers { get; }

    /// <summary>Each receiver's best at the SNR where they differ most, from the highest goodput down.</summary>
    public List<(BestGoodput Receiver, BestGoodput.Choice Best)> Compared { get; }

    /// <summary>A sentence that names that SNR.</summary>
    public string Where => $"The SNR is {Snr(_snrDb)} dB{(Spread(Compared) > 0 ? ", where the receivers differ most" : "")}.";

    public IEnumerable<MainFigure> Figures => Receivers.Count == 0 ? [] : [AgainstSnr(), .. AgainstBandwidth()];

    private string Title => _page.SweepsMcs ? "Best goodput" : "Goodput";

    private static double Spread(List<(BestGoodput Receiver, BestGoodput.Choice Best)> ranked) =>
        ranked.Count == 0 ? 0 : ranked[0].Best.Goodput.MbitPerSecond - ranked[^1].Best.Goodput.MbitPerSecond;

    private List<(BestGoodput Receiver, BestGoodput.Choice Best)> At(double snrDb) =>
    [
        .. from one in Receivers
           let best = one.At(snrDb)
           where best is not null
           orderby best.Goodput.MbitPerSecond descending, best.Curve.RequiredGbitPerSecond
           select (one, best),
    ];

    private ShownCurve CurveOf(BestGoodput receiver) => _page.Curves.First(curve => curve.Summary == receiver.Choices[0].Curve);

    private MainFigure AgainstSnr()
    {
        var shown = Receivers.Intersect(Compared.Select(one => one.Receiver).Take(MostCurves)).Select(one => new Series(
            one.Name, [.. one.Choices.Select(choice => new ChartPoint(choice.SnrDb, choice.Goodput.MbitPerSecond))])
        { Style = _page.SweepsMcs ? null : CurveOf(one).Style }).ToList();
        return new(
            "goodput", $"{Title} against SNR", new Panel(new Axis("SNR", "dB"), GoodputAxis with { Including = [0] }, shown),
            "The correct blocks of all users, scaled to the whole carrier"
            + (_page.SweepsMcs ? ", with the best MCS at each SNR." : ".")
            + Omission(MostCurves, Receivers.Count, "curve", RunFiles.Results));
    }

    /// <summary>A line joins the points of one receiver that differ in a swept key.</summary>
    /// <remarks>The traffic that feeds a lone cluster is not counted, so the best such receiver is a horizontal line.</remarks>
    private IEnumerable<MainFigure> AgainstBandwidth()
    {
        var measured = Compared.FindAll(one => one.Best.Curve is { RequiredGbitPerSecond: > 0, IsOneCluster: false });
        if (measured.Count == 0)
        {
            yield break;
        }

        ChartPoint PointOf((BestGoodput Receiver, BestGoodput.Choice Best) one) => new(
            one.Best.Curve.RequiredGbitPerSecond!.Value, one.Best.Goodput.MbitPerSecond,
            Label: measured.Count <= MostLabels ? $"{one.Receiver.Id.Sweep}" : null);
        var receivers = measured.OrderBy(one => CurveOf(one.Receiver).Style)
            .GroupBy(one => CurveOf(one.Receiver).Run.Prefix + one.Receiver.Id.Receiver).ToList();
        var series = receivers.Take(MostCurves).Select(points => new Series(
            points.Key, [.. points.Select(PointOf).OrderBy(point => point.X)],
            points.Count() > 1 ? Trace.LineAndMarkers : Trace.Markers)
        { Style = _page.SweepsMcs || points.Count() > 1 ? null : CurveOf(points.First().Receiver).Style }).ToList();
        var rates = series.SelectMany(one => one.Points, (_, point) => point.X).ToList();
        var bandwidth =
            new Axis("Interconnect needed", "Gbit/s") { Log = rates.Max() > WidestLinearRange * rates.Min(), Including = [0] };
        var centralized = Compared.Where(one => one.Best.Curve.IsOneCluster).Take(1)
            .Select(one => Mark.Horizontal(one.Best.Goodput.MbitPerSecond, "one cluster"));
        yield return new(
            "goodput-bandwidth", $"{Title} against bandwidth",
            new Panel(bandwidth, GoodputAxis, series) { Marks = [.. centralized] },
            $"{Where} Upper left is better. The bandwidth is the measured payload of all links."
            + Omission(MostCurves, receivers.Count, "curve", RunFiles.Results));
    }
}
