using System.Net;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy;
using DbpCluster.Reporting.Page;
using DbpCluster.Reporting.Tests.Folders;
using DbpCluster.Testing;
using static DbpCluster.Reporting.Tests.Page.SampleFolders;

namespace DbpCluster.Reporting.Tests.Page;

public sealed partial class ReportPageTests : IDisposable
{
    private readonly TempFolder _temp = new();

    public void Dispose() => _temp.Dispose();

    [Fact]
    public void The_page_opens_with_the_snr_at_the_target_and_what_it_costs()
    {
        var page = Render(Write(_temp.PathOf("run"), Falling).WithLog(20));

        // 23,040 bytes at 35.616e6 vectors a second, against 600 bytes at 10 bits a real.
        Assert.Matches(@"^gmp \| -1\.00 \| .* \| 6,565 \| 38\.4$", Assert.Single(AnswerRows(page)));
        AssertSays(page, "needs for BER 1e-3", "1 node was lost after 10 s, and 1 replaced.");
        Assert.Equal(
            ["BER against SNR", "BLER against SNR", "SNR at BER 1e-3 against bandwidth", "Links of gmp", "Link rates to fusion",
                "Link rates from fusion", "Latency of a frame", "BER per user"],
            FigureTitle().Matches(page).Select(match => match.Groups[1].Value));
        Assert.Contains("cluster-1 lost", Drawings(page)[4].Value);
        Assert.Contains("cluster-240 antennas↑ 2,188 Gbit/s", Drawings(page)[3].Value);
        AssertSays(page, "Lost cluster-1 at 10.0.0.2:4054: it did not answer.");
    }

    [Fact]
    public void The_page_refers_to_no_other_file() =>
        Assert.All(Reference().Matches(Render(Write(_temp.PathOf("run"), Falling).WithLog(20))), match => Assert.Matches("^(#|data:)", match.Groups[1].Value));

    [Fact]
    public void An_awkward_name_stays_text_in_the_page_and_in_its_drawings()
    {
        var page = Render(Awkward(_temp.PathOf("run")));
        Assert.DoesNotContain("<script", page);
        Assert.DoesNotContain('\u001b', page);
        AssertSays(page, "=1+1, \"<script>\"\\n{link}");
        Assert.Contains("=1+1, \"<script>\"", Drawings(page)[0].Value);
    }

    [Fact]
    public void An_interrupted_run_says_how_far_it_got() => AssertSays(
        Render(Write(_temp.PathOf("run"), [Falling[0], SampleRun.Point(-1, 40, 3, StopReason.Interrupted)], end: RunEnd.Interrupted)),
        "The run was interrupted after 1 of 3 points.", "<th>lowest BER</th>", "some points have not been run");

    [Fact]
    public void A_run_with_no_errors_gives_a_bound_and_no_curve()
    {
        var page = Render(Write(_temp.PathOf("run"), [SampleRun.Point(-2, 0), SampleRun.Point(-1, 0), SampleRun.Point(0, 0)]));
        AssertSays(page, "There was no error in 240,000 bits.");
        Assert.DoesNotContain("BER per user", page);
    }

    [Fact]
    public void A_run_with_no_frame_says_so() =>
        AssertSays(Render(Write(_temp.PathOf("run"), [], end: RunEnd.Interrupted)), "No frame has been counted");

    [Fact]
    public void A_local_run_claims_no_wire_bytes()
    {
        PointResult[] points = [.. Falling.Select(point => point with { Links = [.. point.Links.Select(link => new LinkTotals(link.UpPayload))] })];
        var page = Render(Write(_temp.PathOf("run"), points, mode: "local").WithLog(20, wire: false));
        AssertSays(page, "Payload that the actors passed within one process");
        Assert.DoesNotMatch("Bytes that the transport wrote|Link rates from fusion", page);
    }

    [Fact]
    public void A_log_of_ten_hours_gives_a_page_under_two_megabytes()
    {
        var page = Render(Write(_temp.PathOf("run"), Falling).WithLog(36_000));
        Assert.InRange(page.Length, 1, 2_000_000);
        AssertSays(page, "1 node was lost after 5 h 00 min");
    }

    [Fact]
    public void Two_runs_are_compared_at_the_target()
    {
        var before = Write(_temp.PathOf("before"), [SampleRun.Point(-1, 80), SampleRun.Point(0, 8)]);
        Assert.Collection(
            AnswerRows(Render(before, Write(_temp.PathOf("after"), Falling))),
            row => Assert.StartsWith("after: gmp | -1.00 |", row),
            row => Assert.Matches(@"^before: gmp \| 0\.00 \| [^|]+ \| 1\.00 \|", row));
    }

    [Fact]
    public void A_named_page_is_not_overwritten_without_force()
    {
        var (run, file) = (Write(_temp.PathOf("run"), Falling), _temp.Write("mine.html", "mine"));
        Assert.Contains("--force", Assert.Throws<BadInputException>(() => ReportPage.Write([run], file, force: false)).Message);
        Assert.Equal("mine", File.ReadAllText(file));
        Assert.StartsWith("<!DOCTYPE html>", File.ReadAllText(ReportPage.Write([run], file, force: true)));
        var picture = _temp.PathOf("x.svg");
        Assert.Contains(
            "is an HTML page", Assert.Throws<BadInputException>(() => ReportPage.Write([run], picture, force: true)).Message);
        Assert.False(File.Exists(picture));
    }

    // Every drawing must be well-formed, and no figure unknown.
    private static string Render(params string[] folders)
    {
        var page = ReportPage.Render(folders);
        Assert.StartsWith("<!DOCTYPE html>", page);
        Assert.All(Drawings(page), drawing => Assert.Equal("svg", drawing.Name.LocalName));
        Assert.DoesNotMatch("NaN|Infinity|∞", page);
        return page;
    }

    private static void AssertSays(string page, params string[] phrases) =>
        Assert.All(phrases, phrase => Assert.Contains(phrase, WebUtility.HtmlDecode(page)));

    private static List<XElement> Drawings(string page) => [.. Drawing().Matches(page).Select(match => XElement.Parse(match.Value))];

    [GeneratedRegex("<svg.*?</svg>(?=\\s*<figcaption)", RegexOptions.Singleline)]
    private static partial Regex Drawing();

    [GeneratedRegex("<figure><h3>(.*?)</h3>")]
    private static partial Regex FigureTitle();

    [GeneratedRegex("""(?:href="|src="|url\(|@import)([^")]*)""")]
    private static partial Regex Reference();
}
