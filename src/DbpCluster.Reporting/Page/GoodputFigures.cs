using DbpCluster.Emulation.Scenarios;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Plots;
using DbpCluster.Reporting.Tables;
using static DbpCluster.Reporting.Formatting.Display;

namespace DbpCluster.Reporting.Page;

/// <summary>A page's goodput, against SNR, against bandwidth and by user.</summary>
internal sealed class GoodputFigures
{
    private const int MostCurves = 10;
    private const int MostLabels = 20;
    private const int MostUserCurves = 3;

    private static readonly Axis GoodputAxis = new("Goodput", "Mbit/s");

    private readonly string _title;
    private readonly double _snrDb;
    private readonly CurveAxis _axis;
    private readonly bool _sweepsMcs;

    public GoodputFigures(Comparison page)
    {
        (_title, Receivers) = (page.SweepsMcs ? "Best goodput" : "Goodput", [.. BestGoodput.Of(page.Curves)]);
        (_axis, _sweepsMcs) = (page.Axis, page.SweepsMcs);
        _snrDb = Receivers.SelectMany(one => one.Choices, (_, choice) => choice.SnrDb).Distinct().DefaultIfEmpty()
            .MaxBy(snr => (At(snr).Count, Spread(At(snr)), snr));
    }

    public IReadOnlyList<BestGoodput> Receivers { get; }

    /// <summary>Each receiver's best at the SNR where they differ most, from the highest goodput down.</summary>
    public List<BestMcs> Compared =>
        [.. At(_snrDb).OrderBy(best => (-best.Goodput.MbitPerSecond, best.Curve.RequiredGbitPerSecond))];

    /// <summary>A sentence that names that SNR.</summary>
    public string Where =>
        $"The {_axis.Name} is {Snr(_snrDb)} {_axis.Unit}{(Spread(Compared) > 0 ? ", where the receivers differ most" : "")}.";

    public IEnumerable<MainFigure> Figures =>
        Receivers.Count == 0 ? [] : [.. AgainstSnr(), .. AgainstBandwidth(), .. ByUser()];

    private static double? Spread(List<BestMcs> all) =>
        all.Max(one => (double?)one.Goodput.MbitPerSecond) - all.Min(one => (double?)one.Goodput.MbitPerSecond);

    private List<BestMcs> At(double snrDb) => [.. Receivers.Select(one => one.At(snrDb)).OfType<BestMcs>()];

    private IEnumerable<MainFigure> AgainstSnr()
    {
        var shown = Receivers.IntersectBy(Compared.Take(MostCurves).Select(best => best.Id), one => one.Id).ToList();
        MainFigure Figure(string name, string title, Func<BestMcs, double?> goodputOf, string caption) => new(
            name, title,
            new Panel(
                new(_axis.Title, _axis.Unit), GoodputAxis with { Including = [0] },
                shown.ConvertAll(one => new Series(
                    $"{one.Id}", [.. one.Choices.Select(best => new ChartPoint(best.SnrDb, goodputOf(best) ?? double.NaN))]))),
            caption + Omission(MostCurves, Receivers.Count, "curve", _sweepsMcs ? RunFiles.Best : RunFiles.Results));

        yield return Figure(
            "goodput", $"{_title} against {_axis.Name}", best => best.Goodput.MbitPerSecond,
            "The correct blocks of all users, scaled to the whole carrier."
                + (_sweepsMcs ? " All users have one MCS, which is chosen afterwards." : ""));
        if (_sweepsMcs && Compared.Exists(best => best.OfUsers.Count > 1))
        {
            yield return Figure(
                "goodput-per-user-mcs", "Goodput with each user's own MCS", best => best.PerUserGoodput,
                "The sum of each user's best goodput. Its MCS is chosen afterwards, from runs in which all users had that MCS.");
        }
    }

    /// <summary>Each user's goodput and BLER, for the best few receivers.</summary>
    private IEnumerable<MainFigure> ByUser()
    {
        var shown = Compared.Where(best => best.OfUsers.Count > 1).Take(MostUserCurves).ToList();
        Series SeriesOf(BestMcs best, string suffix, Func<int, double?> valueOf) => new(
            $"{best.Id}{suffix}", [.. best.OfUsers.Select((_, user) => new ChartPoint(user, valueOf(user)!.Value))],
            Trace.Markers);

        var goodputs = shown.ConvertAll(best => SeriesOf(best, "", user => best.Common.Of(user)));
        var atOwnMcs =
            shown.Where(_ => _sweepsMcs).Select(best => SeriesOf(best, ", own MCS", user => best.OfUsers[user].Of(user)));
        var rates = shown.ConvertAll(best => SeriesOf(
            best, "", user => (double)best.Common.Point.Counts.UserBlockErrors![user] / best.Common.Point.Counts.Frames));
        var (users, caption) = (new Axis("User") { WholeNumbers = true }, Where
            + (_sweepsMcs ? " The common MCS is each receiver's best, chosen afterwards." : "")
            + Omission(MostUserCurves, Compared.Count, "curve", RunFiles.Users));
        return shown is [] ? [] :
        [
            new("goodput-users", "Goodput per user",
                new Panel(users, GoodputAxis with { Including = [0] }, [.. goodputs, .. atOwnMcs]), caption),
            new("bler-users", "BLER per user", new Panel(users, new("Block error rate") { Including = [0, 0.1] }, rates),
                caption),
        ];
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
                + Comparison.PassesNoteOn(measured.Select(best => best.Curve))
                + Omission(MostCurves, receivers.Count, "curve", RunFiles.Results));
        }
    }
}
