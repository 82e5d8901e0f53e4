using DbpCluster.Reporting.Tables;
using static DbpCluster.Reporting.Formatting.Display;

namespace DbpCluster.Reporting.Page;

/// <summary>The page from top to bottom. A section with nothing to show is left out.</summary>
internal static class PageLayout
{
    private const int MostOpeningCautions = 4;

    public static Html Of(Comparison page)
    {
        var title = page.Runs.Count == 1 ? page.Runs[0].Label : $"{Count(page.Runs.Count, "run")} compared";
        var cautions = Cautions.Of(page).Select(caution => Html.Of($"""<p class="caution">{caution}</p>""")).ToList();
        var further = cautions.Skip(MostOpeningCautions).ToList();
        var pointer =
            Html.Of($"""<p>See <a href="#cautions">{Count(further.Count, "more caution")}</a> after the results.</p>""");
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
            {(further.Count > 0 ? pointer : Html.Empty)}
            </section>
            {RunFacts.Overview(page)}
            {Sections(page, further)}
            </main>
            </body>
            </html>

            """);
    }

    private static Html[] Sections(Comparison page, List<Html> cautions)
    {
        const int MostRows = PageTables.MostCurves;
        var (figures, emulated) = (new CurveFigures(page), page.Groups.FindAll(group => !group.First.IsExternal));
        var budget = new BudgetTable(emulated.Select(group => (group.Name, group.First.Budget)));
        var rates = page.Runs.Select(run => new LinkRateFigures(run));
        return
        [
            Section("goodput", "Goodput", page.Goodput.Compared.Count > 0, () =>
                [PageFigure.Grid(page.Goodput.Figures), Html.Table(BestGoodput.Table(page.Goodput.Receivers))]),
            Section("errors", "Error rates", page.Curves.Count > 0, () =>
            [
                PageFigure.Grid(page.ErrorFigures),
                page.Curves.Count > Answer.MostRows && !page.SweepsMcs ? Html.Table(Answer.BySnr(page, MostRows)) : Html.Empty,
            ]),
            Section("interconnect", "Interconnect", emulated.Count > 0, () =>
            [
                Html.Paragraph("The payload that was measured on each link, and the rate that a real base station needs for it."),
                PageFigure.Grid(LinkDiagrams.Of(page)),
                Html.Table(CurveTables.Traffic(emulated, MostRows)),
                .. budget.IsNeeded ? budget.Breaches.Select(Html.Paragraph).Prepend(Html.Table(budget.Table)) : [],
            ]),
            Section("speed", "The emulator's own speed", emulated.Count > 0 || page.Runs.Any(run => !run.History.IsEmpty), () =>
            [
                Html.Paragraph("These figures describe the emulator on the machines that ran it, not a base station."),
                PageFigure.Grid(rates.SelectMany(run => run.Charts()).Concat(figures.Latency())),
                .. rates.Select(run => run.ChangeTable()),
                emulated.Count > 0 ? Html.Table(CurveTables.Speed(emulated, MostRows)) : Html.Empty,
            ]),
            Section("results", "Results", page.Curves.Count > 0,
                () => [PageTables.Points(page), PageFigure.Grid(figures.Users())]),
            Section("skipped", "Skipped combinations", page.Runs.Any(run => run.Stored.Sweep.Skipped.Count > 0), () =>
                [PageTables.Skipped(page)]),
            Section("cautions", "More cautions", cautions.Count > 0, () => cautions),
            Section("scenario", page.Runs.Count > 1 ? "Scenarios" : "Scenario", true, () => page.Runs.Select(RunFacts.Scenario)),
        ];
    }

    private static Html Section(string id, string title, bool isShown, Func<IEnumerable<Html>> parts) =>
        isShown ? Html.Of($"""<section id="{id}"><h2>{title}</h2>{parts()}</section>""") : Html.Empty;

    private static Html StyleSheet()
    {
        using var reader =
            new StreamReader(typeof(PageLayout).Assembly.GetManifestResourceStream(typeof(PageLayout), "page.css")!);
        return Html.Trusted(reader.ReadToEnd());
    }
}
