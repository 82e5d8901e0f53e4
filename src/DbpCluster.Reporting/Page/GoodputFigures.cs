using DbpCluster.Emulation.Scenarios;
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

    private static readonly Axis GoodputAxis = new("Goodput", "Mbit/s");

    private readonly string _title;
    private readonly double _snrDb;
    private readonly CurveAxis _axis;

    public GoodputFigures(Comparison page)
    {
        (_title, Receivers) = (page.SweepsMcs ? "Best goodput" : "Goodput", [.. BestGoodput.Of(page.Curves)]);
        _axis = page.Axis;
        _snrDb = Receivers.SelectMany(one => one.Choices, (_, choice) => choice.SnrDb).Distinct().DefaultIfEmpty()
            .MaxBy(snr => (At(snr).Count, Spread(At(snr)), snr));
    }

    public IReadOnlyList<BestGoodput> Receivers { get; }

    /// <summary>Each receiver's best at the SNR where they differ most, from the highest goodput down.</summary>
    public List<BestGoodput.Choice> Compared =>
        [.. At(_snrDb).OrderBy(best => (-best.Goodput.MbitPerSecond, best.Curve.RequiredGbitPerSecond))];

    /// <summary>A sentence that names that SNR.</summary>
    public string Where =>
        $"The {_axis.Name} is {Snr(_snrDb)} {_axis.Unit}{(Spread(Compared) > 0 ? ", where the receivers differ most" : "")}.";

    public IEnumerable<MainFigure> Figures => Receivers.Count == 0 ? [] : [AgainstSnr(), .. AgainstBandwidth()];

    private static double? Spread(List<BestGoodput.Choice> all) =>
        all.Max(one => (double?)one.Goodput.MbitPerSecond) - all.Min(one => (double?)one.Goodput.MbitPerSecond);

    private List<BestGoodput.Choice> At(double snrDb) => [.. Receivers.Select(one => one.At(snrDb)).OfType<BestGoodput.Choice>()];

    private MainFigure AgainstSnr()
    {
        var shown = Receivers.IntersectBy(Compared.Take(MostCurves).Select(best => best.Id), one => one.Id).Select(one =>
            new Series($"{one.Id}", [.. one.Choices.Select(best => new ChartPoint(best.SnrDb, best.Goodput.MbitPerSecond))]));
        return new(
            "goodput", $"{_title} against {_axis.Name}",
            new Panel(new(_axis.Title, _axis.Unit), GoodputAxis with { Including = [0] }, [.. shown]),
            "The correct blocks of all users, scaled to the whole carrier."
            + Omission(MostCurves, Receivers.Count, "curve", RunFiles.Results));
    }

    /// <summary>A line joins the points of one receiver that differ in a swept key.</summary>
    /// <remarks>The traffic that feeds a lone cluster is not counted, so the best such receiver is a horizontal line.</remarks>
    private IEnumerable<MainFigure> AgainstBandwidth()
    {
        var measured = At(_snrDb).FindAll(best => Comparison.IsDecentralized(best.Curve));
        var receivers = measured.ToLookup(best => best.Id.Receiver, best => new ChartPoint(
            best.Curve.RequiredGbitPerSecond!.Value, best.Goodput.MbitPerSecond,
            Label: measured.Count <= MostLabels ? $"{best.Id.Sweep}" : null));
        var series = receivers.Take(MostCurves).Select(points => new Series(
            points.Key, [.. points.OrderBy(point => point.X)], points.Count() > 1 ? Trace.LineAndMarkers : Trace.Markers));
        var rates = measured.ConvertAll(best => best.Curve.RequiredGbitPerSecond);
        var bandwidth = new Axis("Interconnect needed", "Gbit/s") { Log = rates.Max() > 16 * rates.Min(), Including = [0] };
        var oneCluster = Compared.Where(best => best.Curve.IsOneCluster).Take(1)
            .Select(best => Mark.Horizontal(best.Goodput.MbitPerSecond, "one cluster"));
        if (measured.Count > 0)
        {
            yield return new(
                "goodput-bandwidth", $"{_title} against bandwidth",
                new Panel(bandwidth, GoodputAxis, [.. series]) { Marks = [.. oneCluster] },
                $"{Where} Upper left is better. The bandwidth is the measured payload of all links."
                + Omission(MostCurves, receivers.Count, "curve", RunFiles.Results));
        }
    }
}
