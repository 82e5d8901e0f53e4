using System.Globalization;
using System.Text.Json;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Phy;
using DbpCluster.Reporting.Folders;
using DbpCluster.Testing;
using static DbpCluster.Reporting.Tests.Folders.SampleRun;

namespace DbpCluster.Reporting.Tests.Folders;

public sealed class RunFolderTests : IDisposable
{
    private readonly TempFolder _temp = new();

    private string Root => _temp.Root;

    public void Dispose() => _temp.Dispose();

    [Fact]
    public void A_row_with_the_documented_columns_is_on_disk_as_soon_as_its_point_ends()
    {
        using var folder = RunFolder.Open(new(Root), Prepared(), "cluster");
        folder.PointEnded(Point(-2, 80));

        var row = Assert.Single(ReadCsv(Root, "results.csv"));
        Assert.Equal(
            "receiver,snr_db,ebn0_db,frames,bits,bit_errors,ber,ber_low,ber_high,blocks,block_errors,bler,bler_low,bler_high,"
            + "uncoded_bits,uncoded_bit_errors,uncoded_ber,goodput_mbit_per_s,goodput_bit_per_s_hz,bits_per_vector,"
            + "se_mean,se_p5,calibration,"
            + "erased_beliefs,payload_bytes_per_vector,wire_bytes_per_vector,required_gbit_per_s,busiest_link_gbit_per_s,"
            + "fusion_gbit_per_s,mean_passes,mean_gbit_per_s,hops,modelled_latency_us,modelled_overhead,fits,clipped_values,"
            + "degraded_frames,vectors_per_s,seconds,"
            + "latency_p50_ms,latency_p99_ms,stop,point,stream_version,channel_samples,channel_samples_used,detector",
            string.Join(',', row.Keys.Take(47)));
        Assert.Equal(
            "gmp,gmp,per-sn,f32,5,1,120,16,40+40+40,16qam,conv,-2",
            Cells("receiver detector exchange format iterations rounds antennas users clusters modulation code snr_db"));
        Assert.Equal("10,80000,800,0.01", Cells("frames bits bit_errors ber"));
        Assert.Equal(
            "160,10,0.0625,160000,4000,0.025", Cells("blocks block_errors bler uncoded_bits uncoded_bit_errors uncoded_ber"));

        // 23,040 and 7,680 bytes, times 8 and 35.616e6.
        Assert.Equal(
            "23040,23103,6564.74112,2188.24704,0",
            Cells("payload_bytes_per_vector wire_bytes_per_vector required_gbit_per_s busiest_link_gbit_per_s clipped_values"));
        Assert.Equal(
            "2560,4,9,1,1,0,max_frames",
            Cells("vectors_per_s latency_p50_ms latency_p99_ms seconds calibration degraded_frames stop"));
        Assert.Equal(
            "3,rayleigh,16,perfect,soft,1,1,none,,256",
            Cells("cluster_count channel coherence csi decoding seed damping transform penalty frame_symbols"));
        Assert.Equal(
            "0,,,,,,,,,0,wait,35616000",
            Cells("channel_power_spread_db channel_rho channel_k_factor_db channel_path channel_variable channel_axes "
                + "channel_normalize channel_sha256 link_rate link_delay on_loss symbol_rate"));
        Assert.StartsWith(
            "receiver,snr_db,user,bits,bit_errors,ber,point,blocks,block_errors,bler,goodput_mbit_per_s,"
            + "user_power_db,user_speed_kmh\n"
            + $"gmp,-2,0,5000,800,0.16,{row["point"]},10,,,,0,\ngmp,-2,1,5000,0,0,{row["point"]},10,,,,0,\n",
            File.ReadAllText(_temp.PathOf("users.csv")));

        string Cells(string names) => string.Join(',', names.Split(' ').Select(name => row[name]));
    }

    [Theory]
    [InlineData("{detector: mmse}", "", "")]
    [InlineData("{detector: cg, iterations: 3}", "3", "")]
    [InlineData("{detector: gmp, rounds: 2}", "5", "2")]
    public void An_option_that_a_detector_lacks_is_empty(string receiver, string iterations, string rounds)
    {
        using var folder = RunFolder.Open(
            new(Root), PreparedSweep.Load(Sweep.Of(Scenario($"receivers: [{receiver}]").Renamed("gmp"))), "local");
        folder.PointEnded(Point(-2, 80));
        var row = ReadCsv(Root, "results.csv")[0];
        Assert.Equal((iterations, rounds), ((string)row["iterations"], (string)row["rounds"]));
    }

    [Fact]
    public void Scored_beliefs_are_external_and_have_no_traffic()
    {
        using (var folder = RunFolder.Open(new(Root), Prepared(), "score"))
        {
            folder.PointEnded(Point(-2, 80) with { Links = [] });
            folder.Finish(new RunOutcome(RunEnd.Completed, []));
        }

        string[] empty =
        [
            "exchange", "format", "iterations", "rounds", "payload_bytes_per_vector", "wire_bytes_per_vector", "required_gbit_per_s",
            "busiest_link_gbit_per_s", "clipped_values",
        ];
        foreach (var row in new[] { ReadCsv(Root, "results.csv").Single(), ReadCsv(Root, "summary.csv").Single() })
        {
            Assert.Equal("external", row["detector"]);
            Assert.All(empty, column => Assert.Equal("", row[column]));
        }

        Assert.Contains("dbp score", Assert.Throws<BadInputException>(
            () => RunFolder.Open(new(Root, EarlierResults.Continue), Prepared(), "local")).Message);
    }

    [Fact]
    public void The_summary_interpolates_in_log_ber_and_never_extrapolates()
    {
        using var folder = RunFolder.Open(
            new(Root), Prepared("{snr_db: [-2, -1], receivers: [{detector: gmp}, {detector: mmse}]}"), "local");
        folder.PointEnded(Point(-2, 32));
        folder.PointEnded(Point(-1, 2));
        folder.PointEnded(Point(-2, 80) with { Receiver = "mmse" });

        // 1e-3 is the geometric mean of 4e-3 and 2.5e-4.
        Assert.Equal(["-1.5"], Column(Root, "summary.csv", "snr_db_at_target"));
        folder.Finish(new RunOutcome(RunEnd.Interrupted, []));
        Assert.Equal(["-1.5", ""], Column(Root, "summary.csv", "snr_db_at_target"));
    }

    [Fact]
    public void The_record_says_where_and_how_the_run_ended()
    {
        using (var folder = RunFolder.Open(new(Root), Prepared(), "cluster"))
        {
            folder.NodeChanged(new NodeEvent(NodeChange.Joined, "10.0.0.2:4054", "cluster-0"));
            Assert.True(StoredRun.Open(Root).IsRunning);
            folder.Finish(new RunOutcome(RunEnd.Failed, [], "It broke."));
        }

        var record = JsonElement.Parse(File.ReadAllText(_temp.PathOf("run.json")));
        string[] keys = ["format_version", "mode", "outcome", "failure"];
        Assert.Equal(["4", "cluster", "failed", "It broke."], keys.Select(key => record.GetProperty(key).ToString()));
        Assert.Equal("10.0.0.2:4054", record.GetProperty("nodes")[0].GetProperty("node").GetString());
        Assert.True(record.GetProperty("start").GetDateTimeOffset() <= record.GetProperty("end").GetDateTimeOffset());
        Assert.Equal(["interconnect.jsonl", "points.jsonl", "report.html", "results.csv", "run.json", "scenario.yaml", "summary.csv", "users.csv"], FilesIn(Root));
    }

    [Fact]
    public void An_awkward_name_stays_text_and_numbers_keep_their_point_in_any_locale()
    {
        var commas = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (commas.NumberFormat.NumberDecimalSeparator, commas.NumberFormat.NegativeSign) = (",", "\u2212");
        CultureInfo.CurrentCulture = commas;
        const string Name = "=1+1, \"<script>\"\nnext";
        using var folder = RunFolder.Open(new(Root), PreparedSweep.Load(Sweep.Of(Scenario("snr_db: -2.5").Renamed(Name))), "local");
        folder.PointEnded(Point(-2.5, 80) with { Receiver = Name });

        Assert.All(["results.csv", "summary.csv", "users.csv"], file => Assert.Equal("'" + Name, Column(Root, file, "receiver")[0]));
        Assert.Equal(["-2.5"], Column(Root, "results.csv", "snr_db"));
        Assert.Equal(Name, StoredRun.Open(Root).Points.Single().Receiver);
    }

    [Fact]
    public void A_folder_of_a_newer_format_is_refused_by_name()
    {
        var record = _temp.Write("run.json", """{"format_version": 5, "machine": "of another shape"}""");
        Assert.All<Action>(
            [() => StoredRun.Open(Root), () => RunFolder.Open(new(Root, EarlierResults.Continue), Prepared(), "local")], open =>
            Assert.StartsWith($"{record} has format_version 5, but this DbpCluster reads versions up to 4",
                Assert.Throws<BadInputException>(open).Message));
        Assert.Equal(["run.json"], FilesIn(Root));
    }

    [Theory]
    [InlineData("run.json", "", "run.json is damaged")]
    [InlineData("run.json", "[]", "run.json is damaged")]
    [InlineData("run.json", """{"format_version": 1}""", "run.json is damaged")]
    [InlineData("points.jsonl", "nonsense\n", "points.jsonl:1:")]
    [InlineData("points.jsonl", "null\n", "points.jsonl:1:")]
    [InlineData("points.jsonl", """{"receiver": "gmp", "snr_db": -2}""" + "\n", "points.jsonl:1:")]
    public void A_damaged_file_is_refused_by_name(string file, string text, string expected)
    {
        RunFolder.Open(new(Root), Prepared(), "local").Dispose();
        _temp.Write(file, text);
        Assert.Contains(expected, Assert.Throws<BadInputException>(() => StoredRun.Open(Root)).Message);
    }

    [Fact]
    public void A_folder_in_which_nothing_happened_can_be_discarded()
    {
        using var folder = RunFolder.Open(new(_temp.PathOf("out")), Prepared(), "cluster");
        folder.Discard();
        Assert.Empty(FilesIn(Root));
    }

    [Fact]
    public void The_newest_run_is_the_one_started_last_whatever_its_name()
    {
        Assert.Contains("no run", Assert.Throws<BadInputException>(() => StoredRun.Newest(Root)).Message);
        RunFolder.Open(new(_temp.PathOf("z")), Prepared(), "local").Dispose();
        RunFolder.Open(new(_temp.PathOf("a")), Prepared(), "local").Dispose();
        File.SetLastWriteTimeUtc(_temp.PathOf("z", "scenario.yaml"), DateTime.UtcNow.AddHours(-1));
        Directory.CreateDirectory(_temp.PathOf("plan"));
        Assert.Equal(_temp.PathOf("a"), StoredRun.Newest(Root));
    }
}
