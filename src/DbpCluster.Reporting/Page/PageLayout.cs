using DbpCluster.Arrays.Storage;
using DbpCluster.Reporting.Formatting;

namespace DbpCluster.Reporting.Page;

/// <summary>The page from top to bottom. A section with nothing to show is left out.</summary>
internal static class PageLayout
{
    private const int MostOpeningCautions = 4;

    public static Html Of(Comparison page)
    {
        var title = page.Runs.Count == 1 ? page.Runs[0].Label : $"{Display.Count(page.Runs.Count, "run")} compared";
        var cautions = Sentences.Cautions(page).Select(caution => Html.Of($"""<p class="caution">{caution}</p>""")).ToList();
        var further = cautions.Skip(MostOpeningCautions).ToList();
        var pointer = Html.Of($"""<p><a href="#cautions">{Display.Count(further.Count, "further caution")}</a> after the results.</p>""");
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
            <section id="findings">
            {Sentences.Findings(page).Select(finding => Html.Of($"<p>{finding}</p>"))}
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

    private static IEnumerable<Html> Sections(Comparison page, List<Html> cautions)
    {
        var figures = new CurveFigures(page);
        if (page.Curves.Count > 0)
        {
            yield return Section("errors", "Error rates", PageFigure.Grid(
                page.MainFigures.Select(one => PageFigure.Of(one.Title, one.Panel, one.Caption))), PageTables.Receivers(page));
        }

        if (LayoutFigures.Of(page).ToList() is [_, ..] layouts)
        {
            yield return Section(
                "interconnect",
                "Interconnect",
                Lead("The payload that was measured on each link, and the rate that a real base station would need for it at the carrier's symbol rate."),
                PageFigure.Grid(layouts),
                PageTables.Shapes(page));
        }

        var rates = page.Runs.Select(run => new RateFigures(run)).ToList();
        var latency = figures.Latency().ToList();
        if (latency.Count > 0 || page.Runs.Any(run => run.History.HasTraffic || run.History.Changes.Count > 0))
        {
            yield return Section(
                "speed",
                "The emulator's own speed",
                [
                    Lead("These figures describe the emulator on the machines that ran it, not a base station."),
                    .. rates.SelectMany(run => new[] { PageFigure.Grid(run.Charts()), run.ChangeTable() }),
                    latency.Count > 0 ? PageFigure.Grid([.. latency, PageTables.Speed(page)]) : Html.Empty,
                ]);
        }

        if (page.Curves.Count > 0)
        {
            yield return Section("results", "Results", PageTables.Points(page), PageFigure.Grid(figures.Users()));
        }

        if (page.Runs.Any(run => run.Stored.Sweep.Skipped.Count > 0))
        {
            yield return Section("skipped", "Skipped combinations", PageTables.Skipped(page));
        }

        if (cautions.Count > 0)
        {
            yield return Section("cautions", "Further cautions", cautions);
        }

        yield return Section("scenario", page.Runs.Count > 1 ? "Scenarios" : "Scenario", page.Runs.Select(RunFacts.Scenario));
    }

    private static Html Section(string id, string title, params IEnumerable<Html> parts) =>
        Html.Of($"""<section id="{id}"><h2>{title}</h2>{parts}</section>""");

    private static Html Lead(string text) => Html.Of($"""<p class="lead">{text}</p>""");

    private static Html StyleSheet()
    {
        using var reader = new StreamReader(typeof(PageLayout).Assembly.GetManifestResourceStream(typeof(PageLayout), "page.css")!);
        return Html.Trusted(reader.ReadToEnd());
    }
}
