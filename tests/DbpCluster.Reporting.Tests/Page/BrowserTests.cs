using System.Net;
using System.Text.Json.Nodes;
using DbpCluster.Reporting.Page;
using DbpCluster.Testing;

namespace DbpCluster.Reporting.Tests.Page;

/// <summary>The report as headless Chromium lays it out.</summary>
public sealed class BrowserTests : IDisposable
{
    // The report forbids scripts, so a page around it does the measuring: as wide as a phone, a sheet of A4 and a desk's screen.
    private const string Frames = """
        <!DOCTYPE html>
        <iframe src="run/report.html" width="360"></iframe><iframe src="run/report.html" width="700"></iframe><iframe src="run/report.html" width="1200"></iframe>
        <script>
        const outside = (inner, outer) => inner.left < outer.left - 1 || inner.right > outer.right + 1 || inner.top < outer.top - 1 || inner.bottom > outer.bottom + 1;
        onload = () => document.body.textContent = JSON.stringify([...document.querySelectorAll("iframe")].map(({contentDocument: page}) => {
          const labels = [...page.querySelectorAll("svg text")];
          labels.forEach(label => label.style.fontFamily = "FONT");
          return {
            overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
            drawings: [...page.querySelectorAll("figure > svg")].filter(svg => svg.getBoundingClientRect().width > 250).length,
            cutOff: labels.filter(label => outside(label.getBoundingClientRect(), label.closest("figure > svg").getBoundingClientRect())).map(label => label.textContent),
            smallestText: Math.min(...labels.map(label => parseFloat(getComputedStyle(label).fontSize) * Math.hypot(label.getScreenCTM().a, label.getScreenCTM().b))),
            scripts: page.scripts.length,
            title: page.querySelector("h1").textContent,
          };
        }));
        </script>
        """;

    private readonly TempFolder _temp = new();

    public void Dispose() => _temp.Dispose();

    // A reader without Helvetica gets a wider font, and the machine's monospace stands for that.
    [SkippableTheory]
    [InlineData("inherit")]
    [InlineData("monospace")]
    public async Task At_every_width_the_page_fits_its_drawings_are_whole_and_names_stay_text(string font)
    {
        ReportPage.Write([SampleFolders.Awkward(_temp.PathOf("run"))], file: null, force: false);
        var body = (await Chromium(_temp.Write("frames.html", Frames.Replace("FONT", font, StringComparison.Ordinal)))).Split("<body>")[1].Split("</body>")[0];
        var widths = JsonNode.Parse(WebUtility.HtmlDecode(body))!.AsArray();

        Assert.Equal(3, widths.Count);
        Assert.All(widths, page =>
        {
            Assert.Equal((0, 8, 0), ((int)page!["overflow"]!, (int)page["drawings"]!, (int)page["scripts"]!));
            Assert.Empty(page["cutOff"]!.AsArray());
            Assert.InRange((double)page["smallestText"]!, 8, 20);
            Assert.StartsWith("=1+1, \"<script>\"", (string?)page["title"]);
        });
    }

    private Task<string> Chromium(string page)
    {
        string[] arguments =
        [
            "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update",
            "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND", "--allow-file-access-from-files", $"--user-data-dir={_temp.PathOf("profile")}",
            .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(), "--dump-dom", new Uri(page).AbsoluteUri,
        ];
        return Tools.Output("chromium", arguments);
    }
}
