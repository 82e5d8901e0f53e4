using DbpCluster.Reporting.Tables;
using static DbpCluster.Reporting.Formatting.Display;

namespace DbpCluster.Reporting.Page;

/// <summary>The page from top to bottom. A section with nothing to show is left out.</summary>
internal static class PageLayout
{
    private const int MostOpeningCautions = 4;
    private const int MostCurves = 300;

    public static Html Of(Comparison page)
    {
        var title = page.Runs.Count == 1 ? page.Runs[0].Label : $"{Count(page.Runs.Count, "run")} compared";
        var cautions = Cautions.Of(page).Select(caution => Html.Of($"""<p class="caution">{caution}</p>""")).ToList();
        var further = cautions.Skip(MostOpeningCautions).ToList();
        var folded = Html.Of($"<details><summary>Show {Count(further.Count, "more caution")}</summary>{further}</details>");
        return Html.Of($"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
            <link rel="icon" href="data:,">
            <title>{title} – DbpCluster report</title>
            <style>{StyleSheet()}</style>
            </head>
            <body>
            <header><p class="product">DbpCluster report</p><h1>{title}</h1></header>
            <main>
            <section id="answer">
            {Answer.Of(page)}
            {cautions.Take(MostOpeningCautions)}
            {(further.Count > 0 ? folded : Html.Empty)}
            </section>
            {RunFacts.Overview(page)}
            {Sections(page)}
            </main>
            </body>
            </html>

            """);
    }

    private static Html[] Sections(Comparison page)
    {
        var budget = new BudgetTable(page.Groups.Select(group => (group.Name, group.First.Budget)));
        var rates = page.Runs.Select(run => new LinkRateFigures(run));
        var points = Html.Table(CurveTables.Points(page.Curves, page.Axis, isWide: true));
        return
        [
            Section("gains", "Gains", page.BaselineGains is not null,
                page.BaselineGains is { } gains ? Html.Table(gains) : Html.Empty),
            Section("network", "Spectral efficiency", page.NetworkFigures.Count > 0,
                PageFigure.Grid(page.NetworkFigures),
                page.NetworkFigures.Count > 0 ? Html.Table(CurveTables.Efficiency(page.Curves)!) : Html.Empty),
            Section("goodput", "Goodput", page.Goodput.Compared.Count > 0,
                PageFigure.Grid(page.Goodput.Figures), Html.Table(BestGoodput.Table(page.Goodput.Receivers))),
            Section("errors", "Error rates", page.Curves.Count > 0,
                PageFigure.Grid(page.ErrorFigures),
                page.Curves.Count > Answer.MostRows && !page.SweepsMcs ? Html.Table(Answer.BySnr(page, MostCurves)) : Html.Empty),
            Section("interconnect", "Interconnect", page.Groups.Count > 0,
            [
                Html.Paragraph("The rate that a real base station needs for the measured payload: ↑ towards fusion, and ↓ back."),
                PageFigure.Grid(LinkDiagram.Of(page)),
                Html.Table(CurveTables.Traffic(page.Groups)),
                .. budget.IsNeeded ? budget.Breaches.Select(Html.Paragraph).Prepend(Html.Table(budget.Table)) : [],
            ]),
            Section("speed", "The emulator's own speed", page.Groups.Count > 0 || page.Runs.Any(run => run.History.HasTraffic),
            [
                Html.Paragraph("These figures describe the emulator on the machines that ran it, not a base station."),
                PageFigure.Grid([.. rates.SelectMany(run => run.Charts()), .. new CurveFigures(page).Latency()]),
                .. rates.Select(run => run.ChangeTable()),
                Html.Table(CurveTables.Speed(page.Groups)),
            ]),
            Section("results", "Results", page.Curves.Count > 0,
                page.SweepsMcs ? Html.Of($"<details><summary>Show the points of every MCS</summary>{points}</details>") : points,
                PageFigure.Grid(new CurveFigures(page).Users())),
            Section("scenario", page.Runs.Count > 1 ? "Scenarios" : "Scenario", true, page.Runs.Select(RunFacts.Scenario)),
        ];
    }

    private static Html Section(string id, string title, bool isShown, params IEnumerable<Html> parts) =>
        isShown ? Html.Of($"""<section id="{id}"><h2>{title}</h2>{parts}</section>""") : Html.Empty;

    private static Html StyleSheet()
    {
        using var reader =
            new StreamReader(typeof(PageLayout).Assembly.GetManifestResourceStream(typeof(PageLayout), "page.css")!);
        return Html.Trusted(reader.ReadToEnd());
    }
}
