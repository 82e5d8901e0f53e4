using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Plots;
using DbpCluster.Reporting.Tables;
using static DbpCluster.Reporting.Formatting.Display;

namespace DbpCluster.Reporting.Page;

/// <summary>What a page says of goodput: against SNR, against bandwidth, and in a sentence.</summary>
internal sealed class GoodputFigures
{
    private const int MostCurves = 10;
    private const int MostLabels = 20;
    private const double WidestLinearRange = 16;

    private static readonly Axis GoodputAxis = new("Goodput", "Mbit/s");

    private readonly List<Shown> _all;
    private readonly bool _sweepsMcs;

    // The SNR at which the receivers differ most, and each one's best there, from the highest down.
    private readonly double _snrDb;
    private readonly List<(Shown Receiver, BestGoodput.Choice Best)> _compared;

    public GoodputFigures(Comparison page)
    {
        _sweepsMcs = page.SweepsMcs;
        _all =
        [
            .. from curves in page.Curves.Where(curve => BestGoodput.Matters(curve.Summary.Scenario)).GroupBy(curve => curve.Run)
               from best in BestGoodput.Of(curves.Select(curve => curve.Summary))
               select new Shown(curves.Key.Prefix, best, curves.First(curve => curve.Summary == best.Choices[0].Curve).Style),
        ];
        _snrDb = _all.SelectMany(one => one.Goodput.Choices, (_, choice) => choice.SnrDb).Distinct().DefaultIfEmpty()
            .MaxBy(snr => (At(snr).Count, Spread(At(snr)), snr));
        _compared = At(_snrDb);

        static double Spread(List<(Shown Receiver, BestGoodput.Choice Best)> ranked) =>
            ranked.Count == 0 ? 0 : ranked[0].Best.Goodput.MbitPerSecond - ranked[^1].Best.Goodput.MbitPerSecond;
    }

    public IEnumerable<MainFigure> Figures => _all.Count == 0 ? [] : [AgainstSnr(), .. AgainstBandwidth()];

    public string? Finding => Comparison.WithinBudget(_compared, one => one.Best.Curve) is [var first, ..] fitting
        ? $"{Comparison.BudgetWords(first.Best.Curve)}At {Snr(_snrDb)} dB, {Ranking(fitting)}."
        : null;

    private string Title => _sweepsMcs ? "Best goodput" : "Goodput";

    private string Ranking(List<(Shown Receiver, BestGoodput.Choice Best)> ranked) => ranked switch
    {
        [var best, .., var worst] when best.Best.Goodput == worst.Best.Goodput =>
            $"every receiver has a goodput of {Amount(best.Best.Goodput.MbitPerSecond)} Mbit/s",
        [var best, .., var worst] =>
            $"{best.Receiver.Name} has the most goodput, {Words(best.Best)}, "
            + $"and {worst.Receiver.Name} the least, {Words(worst.Best)}",
        _ => $"{ranked[0].Receiver.Name} has a goodput of {Words(ranked[0].Best)}",
    };

    private string Words(BestGoodput.Choice best) =>
        $"{Amount(best.Goodput.MbitPerSecond)} Mbit/s" + (_sweepsMcs && best.Mcs is { } mcs ? $" at MCS {mcs}" : "")
        + (best.Curve.IsOneCluster ? " as a centralized base station"
            : best.Curve.RequiredGbitPerSecond is { } rate ? $" for {Amount(rate)} Gbit/s of interconnect" : "");

    private List<(Shown Receiver, BestGoodput.Choice Best)> At(double snrDb) =>
    [
        .. from one in _all
           let best = one.Goodput.At(snrDb)
           where best is not null
           orderby best.Goodput.MbitPerSecond descending, best.Curve.RequiredGbitPerSecond
           select (one, best),
    ];

    private MainFigure AgainstSnr()
    {
        var shown = _all.Intersect(_compared.Select(one => one.Receiver).Take(MostCurves)).Select((one, place) => new Series(
            one.Name, [.. one.Goodput.Choices.Select(choice => new ChartPoint(choice.SnrDb, choice.Goodput.MbitPerSecond))])
        { Style = _sweepsMcs ? place : one.Style }).ToList();
        return new(
            "goodput", $"{Title} against SNR", new Panel(new Axis("SNR", "dB"), GoodputAxis with { Including = [0] }, shown),
            "All users' correct blocks, at the whole carrier's symbol rate"
            + (_sweepsMcs ? ", with the best MCS at each SNR." : ".")
            + Comparison.Omission(shown.Count, _all.Count, RunFiles.Results));
    }

    /// <summary>A line joins the points of one receiver that differ in a swept key.</summary>
    /// <remarks>What brings all samples to a lone cluster is not counted, so the best such receiver is a level line.</remarks>
    private IEnumerable<MainFigure> AgainstBandwidth()
    {
        var measured = _compared.FindAll(one => one.Best.Curve is { RequiredGbitPerSecond: > 0, IsOneCluster: false });
        Mark[] bound =
        [
            .. _compared.Where(one => one.Best.Curve.IsOneCluster).Take(1)
                .Select(one => Mark.Horizontal(one.Best.Goodput.MbitPerSecond, "one cluster")),
        ];
        var receivers = measured.OrderBy(one => one.Receiver.Style)
            .GroupBy(one => one.Receiver.Prefix + one.Receiver.Goodput.Id.Receiver).ToList();
        var series = receivers.Take(MostCurves).Select((points, place) => new Series(
            points.Key,
            [
                .. points.Select(one => new ChartPoint(
                    one.Best.Curve.RequiredGbitPerSecond!.Value, one.Best.Goodput.MbitPerSecond,
                    Label: measured.Count <= MostLabels && one.Receiver.Goodput.Id.Sweep is { IsEmpty: false } keys
                        ? $"{keys}"
                        : null))
                    .OrderBy(point => point.X),
            ],
            points.Skip(1).Any() ? Trace.LineAndMarkers : Trace.Markers)
        { Style = _sweepsMcs || points.Skip(1).Any() ? place : points.First().Receiver.Style }).ToList();
        if (series.Count > 0)
        {
            double[] rates = [.. series.SelectMany(one => one.Points, (_, point) => point.X)];
            var bandwidth = new Axis("Interconnect needed", "Gbit/s");
            bandwidth = rates.Max() > WidestLinearRange * rates.Min()
                ? bandwidth with { Log = true }
                : bandwidth with { Including = [0] };
            var differ = measured[0].Best.Goodput != measured[^1].Best.Goodput;
            yield return new(
                "goodput-bandwidth", $"{Title} against bandwidth", new Panel(bandwidth, GoodputAxis, series) { Marks = bound },
                $"At {Snr(_snrDb)} dB{(differ ? ", where they differ most" : "")}. Upper left is better. "
                + "The bandwidth is the measured payload of all links."
                + Comparison.Omission(series.Count, receivers.Count, RunFiles.Results));
        }
    }

    private sealed record Shown(string Prefix, BestGoodput Goodput, int Style)
    {
        public string Name => Prefix + Goodput.Id;
    }
}
