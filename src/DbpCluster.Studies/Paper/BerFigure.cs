using DbpCluster.Emulation.Points;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Reporting.Formatting;
using DbpCluster.Reporting.Plots;

namespace DbpCluster.Studies.Paper;

/// <summary>A panel of a BER figure, and the scenarios whose curves it shows.</summary>
internal sealed record BerPanel(string Title, IReadOnlyList<Scenario> Scenarios);

/// <summary>A figure of BER against SNR: figures 4, 5 and 6.</summary>
/// <param name="Number">The paper's.</param>
/// <param name="Title">Above the panels.</param>
/// <param name="Panels">What is plotted.</param>
/// <param name="Unplotted">Scenarios that only the claims need.</param>
/// <param name="Test">Tests the claims on all the curves.</param>
internal sealed record BerFigure(
    int Number,
    string Title,
    IReadOnlyList<BerPanel> Panels,
    IReadOnlyList<Scenario> Unplotted,
    Func<IReadOnlyList<MeasuredCurve>, IEnumerable<Check>> Test) : IFigure
{
    // A curve ends with its first point below this.
    private const double LowestBer = 1e-4;
    private const double LowestShown = 2e-5;

    public IReadOnlyList<Scenario> Scenarios => [.. Panels.SelectMany(panel => panel.Scenarios), .. Unplotted];

    public async Task<FigureResult> MakeAsync(StudyRunner runner, StudyProgress progress)
    {
        List<MeasuredCurve> curves = [];
        var all = Scenarios.SelectMany(one => one.Receivers, (one, receiver) => one with { Receivers = [receiver] }).ToList();
        foreach (var alone in all)
        {
            var points = await runner.RunAsync(Experiment.Load(alone), point => point.Counts.Ber < LowestBer, running => progress(
                $"{alone.Name}: {running.Point.Receiver} at {Display.Snr(running.Point.SnrDb)} dB",
                (curves.Count + ((double)running.Finished / alone.SnrDb.Count)) / all.Count));
            curves.Add(new MeasuredCurve(alone, alone.Receivers[0], points));
        }

        IEnumerable<MeasuredCurve> In(BerPanel panel) =>
            curves.Where(curve => panel.Scenarios.Any(scenario => scenario.Name == curve.Scenario.Name));
        Panel Plot(BerPanel panel) =>
            ErrorRateChart.PanelOf(
                In(panel).SelectMany(curve => curve.Points), CurveAxis.Snr, panel.Scenarios[0].Target, In(panel).Select(
                curve => ErrorRateChart.SeriesOf(curve.Receiver.Name, curve.Points, curve.Scenario.Target))) with
            {
                Title = panel.Title,
                Y = ErrorRateChart.BerAxis with { Min = LowestShown },
            };

        var chart = new Chart(Title, [.. Panels.Select(Plot)], PanelWidth: 460, PanelHeight: 400)
        {
            Note = "Measured on independent Rayleigh channels. SNR is per receive antenna, and bars are 95% intervals.",
        };
        return new FigureResult(MeasuredCurve.Csv(Panels.SelectMany(In)), chart.ToSvg(), [.. Test(curves)]) { Curves = curves };
    }
}
