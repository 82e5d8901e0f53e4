using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Reporting.Page;
using DbpCluster.Reporting.Tables;
using DbpCluster.Reporting.Tests.Page;
using DbpCluster.Reporting.Traffic;
using DbpCluster.Testing;
using static DbpCluster.Reporting.Tests.Folders.SampleRun;

namespace DbpCluster.Reporting.Tests.Tables;

/// <summary>Traffic that looks like a saving and is none.</summary>
public sealed class SilentLossTests : IDisposable
{
    private readonly TempFolder _temp = new();

    public void Dispose() => _temp.Dispose();

    [Theory]
    [InlineData(768, true)]
    [InlineData(768, false)]
    [InlineData(0, true)]
    public void Degraded_frames_show_in_the_summary_and_in_the_traffic_of_a_log_with_or_without_its_folder(
        int logged, bool inFolder)
    {
        using (var folder = RunFolder.Open(new(_temp.Root), Prepared(), "cluster"))
        {
            folder.Traffic([Line(7680 * 2560) with { DegradedVectors = logged }]);
            folder.PointEnded(Point(-2, 80) with { Counts = Point(-2, 80).Counts with { DegradedFrames = 3 } });
            folder.Finish(new RunOutcome(RunEnd.Completed, []));
        }

        File.Copy(_temp.PathOf("interconnect.jsonl"), _temp.PathOf("alone.jsonl"));
        using var source = new TrafficSource(inFolder ? _temp.Root : _temp.PathOf("alone.jsonl"), default);
        Assert.Contains("gmp: 768 degraded vectors", TrafficTable.Text(source.Summarize(null)));
        Assert.Contains("\"degraded_vectors\": 768", source.Summarize(null).ToJson());
        Assert.Equal(["3"], Column(_temp.Root, "summary.csv", "degraded_frames"));
    }

    [Fact]
    public void The_forms_log_with_bare_carriage_returns_has_both_its_records()
    {
        var path = Repository.PathOf("tests", "DbpCluster.Arrays.Tests", "Fixtures", "forms", "log_cr.jsonl");
        using var source = new TrafficSource(path, default);
        Assert.True(source.Summarize(null) is { Total: { Messages: 2, PayloadBytes: 200 }, DamagedLines: 0 });
    }

    [Fact]
    public void One_cluster_is_not_credited_with_a_saving_against_the_centralized_station_that_it_is()
    {
        var scenario = Scenario("{snr_db: [-2, -1], receivers: [gmp, {name: whole, clusters: 1}]}");
        using (var folder = RunFolder.Open(new(_temp.Root), PreparedSweep.Load(Sweep.Of(scenario)), "cluster"))
        {
            PointResult Whole(PointResult point) => point with { Receiver = "whole", Links = [new LinkTotals(2560)] };
            Array.ForEach([.. SampleFolders.Falling[..2], Whole(Point(-2, 16)), Whole(Point(-1, 1))], folder.PointEnded);
        }

        var page = ReportPage.Render([_temp.Root]);
        Assert.Matches(@"^whole \| .* \| – \| – \| centralized$", SampleFolders.AnswerRows(page)[0]);
        Assert.Contains("saves no traffic", page);
        Assert.DoesNotContain("least interconnect", page);
    }
}
