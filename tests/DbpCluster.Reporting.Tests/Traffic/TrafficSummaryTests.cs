using System.Text.Json;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Phy;
using DbpCluster.Reporting.Tables;
using DbpCluster.Reporting.Traffic;
using DbpCluster.Testing;
using static DbpCluster.Reporting.Tests.Folders.SampleRun;

namespace DbpCluster.Reporting.Tests.Traffic;

public sealed class TrafficSummaryTests : IDisposable
{
    private readonly TempFolder _temp = new();

    public void Dispose() => _temp.Dispose();

    [Fact]
    public void Per_sn_is_12_times_a_centralized_base_station_and_38_times_one_at_10_bits()
    {
        var summary = Summarize(Scenario(), null, Links(7680, 7680, 7680));
        var (link, all) = (summary.Links[0].Demand!, summary.Receivers.Single().Demand);
        Assert.Equal((7680, 7680, 12), (link.PayloadBytesPerVector, link.FormulaBytesPerVector, link.RatioToCentralizedF32));
        Assert.Equal((23_040, 23_040, 12, 38.4), (all.PayloadBytesPerVector, all.FormulaBytesPerVector, all.RatioToCentralizedF32, all.RatioToCentralized10Bit));
        Assert.Equal(23_040 * 8 * 35.616e-3, all.RequiredGbitPerS, 1e-9);
        Assert.Equal(0.01, summary.Total.Overhead!.Value, 1e-12);
    }

    [Fact]
    public void The_measured_figure_does_not_come_from_the_formula()
    {
        var demand = Summarize(Scenario("receivers: [{name: gmp, rounds: 2}]"), null, [.. Links(500), Links(100)[0] with { Direction = LinkDirection.Down }])
            .Links.Select(link => (link.Demand!.PayloadBytesPerVector, link.Demand.FormulaBytesPerVector));

        // Two sums of 3K reals up, and one total down.
        Assert.Equal([(500, 384), (100, 192)], demand);
    }

    [Theory]
    [InlineData(4376.49408e9, true)]
    [InlineData(4376e9, false)]
    public void The_busiest_link_decides_whether_a_receiver_fits(double rate, bool fits)
    {
        var summary = Summarize(Scenario("clusters: [20, 80, 20]"), rate, Links(3840, 15_360, 3840));
        Assert.Equal(("cluster-1", "cluster-1", fits), (summary.Busiest!.Link, summary.Receivers[0].BusiestLink, summary.Receivers[0].Fits));
        Assert.Contains("The busiest link is cluster-1, up, with 1,551,360 bytes.", TrafficTable.Text(summary));
        Assert.Equal(fits, JsonElement.Parse(summary.ToJson()).GetProperty("receivers")[0].GetProperty("fits").GetBoolean());
    }

    [Fact]
    public void A_very_short_interval_does_not_fake_a_peak()
    {
        // 125,000 bytes are a megabit.
        LinkInterval[] Megabits(int count, double seconds) => [Line(count * 125_000, seconds) with { WireBytes = null }];
        var flow = Summarize(null, null, Megabits(1, 1), Megabits(5, 1), Megabits(1, 0.001), Megabits(1, 0.999), Megabits(1, 0.001)).Links.Single();
        Assert.Equal(5, flow.PeakMbitPerS, 1e-9);
        Assert.Equal(9 / 3.001, flow.MeanMbitPerS, 1e-9);
    }

    [Fact]
    public void Set_up_gossip_and_spares_are_part_of_the_total()
    {
        var idle = new LinkInterval("spare", "a:1", LinkDirection.Up, 1) { WireBytes = 125_000 };
        var summary = Summarize(null, null, [idle, idle with { Node = "b:1" }], [Line(1000), Line(0, direction: LinkDirection.Peer) with { WireBytes = 30 }]);
        Assert.Equal(250_000 + 1010 + 30, summary.Total.WireBytes);
        Assert.Equal((null, 1, 2), (summary.Links[^1].Receiver, summary.Links[^1].Seconds, summary.Links[^1].MeanMbitPerS));
        Assert.All(["(between points)", "peer", "251,040"], words => Assert.Contains(words, TrafficTable.Text(summary)));
    }

    [Fact]
    public void The_table_of_256_links_and_an_awkward_name_is_short_narrow_and_inert()
    {
        var links = Links([.. Enumerable.Repeat(192, 256)]).Select(line => line with { Receiver = AwkwardName + new string('x', 150) });
        var text = TrafficTable.Text(Summarize(null, 25e9, [.. links]));
        Assert.Contains("mean of 256", text);
        Assert.Matches(@"does\snot\sfit\s25\sGbit/s", text);
        Assert.DoesNotContain('\u001b', text);
        Assert.InRange(text.Count('\n'), 10, 40);
        Assert.All(text.Split('\n'), line => Assert.InRange(line.Length, 0, 100));
    }

    [Fact]
    public void A_log_has_formulas_only_in_its_folder()
    {
        using var folder = RunFolder.Open(new(_temp.PathOf("run")), Prepared(), "cluster");
        folder.Traffic(Links(7680));
        File.Copy(_temp.PathOf("run", "interconnect.jsonl"), _temp.PathOf("interconnect.jsonl"));
        string[] paths = ["run", "run/interconnect.jsonl", "interconnect.jsonl"];
        Assert.Equal([7680, 7680, null], paths.Select(path =>
        {
            using var source = new TrafficSource(_temp.PathOf(path), default);
            return source.Summarize(null).Links.Single().Demand!.FormulaBytesPerVector;
        }));
    }

    [Fact]
    public void Frames_in_flight_in_a_live_log_do_not_count_as_payload_a_vector()
    {
        using var folder = RunFolder.Open(new(_temp.Root), Prepared(), "cluster");
        TrafficSummary After(LinkInterval line)
        {
            folder.Traffic([line]);
            using var source = new TrafficSource(_temp.Root, default);
            return source.Summarize(null);
        }

        // The bytes of 100 vectors cross in each interval, and the first and the third fuse only some of them.
        var crossed = Links(7680)[0];
        Assert.Contains("may end within the first point of gmp", TrafficTable.Text(After(crossed with { Vectors = 60 })));
        After(crossed with { Vectors = 140 });
        var live = After(crossed with { SnrDb = -1, Vectors = 10 });

        Assert.Null(live.Provisional);
        Assert.Equal((7680, 3 * 768_000), (live.Receivers[0].Demand.PayloadBytesPerVector, live.Total.PayloadBytes));
    }

    [Theory]
    [InlineData("missing", "no such file or folder")]
    [InlineData("", "not a run's folder")]
    [InlineData("results.csv", "not an interconnect log")]
    public void What_is_no_log_is_refused(string name, string expected)
    {
        _temp.Write("results.csv", "a,b\n1,2\n");
        Assert.Contains(expected, Assert.Throws<BadInputException>(() => new TrafficSource(_temp.PathOf(name), default)).Message);
    }

    [Theory]
    [InlineData("finish")]
    [InlineData("kill")]
    [InlineData("ctrl-c")]
    public async Task Following_shows_new_traffic_and_ends(string how)
    {
        using var folder = RunFolder.Open(new(_temp.Root), Prepared(), "cluster");
        using var stop = new CancellationTokenSource();
        using var source = new TrafficSource(_temp.Root, default);
        List<string> lines = [];
        var following = source.FollowAsync(lines.Add, stop.Token);
        folder.Traffic([Line(12_500_000)]);
        Assert.False(following.IsCompleted);
        if (how == "finish")
        {
            folder.Finish(new RunOutcome(RunEnd.Completed, []));
        }
        else if (how == "kill")
        {
            folder.Dispose();
        }
        else
        {
            await stop.CancelAsync();
        }

        await following.WaitAsync(TimeSpan.FromMinutes(1));
        Assert.Contains(lines, line => line.Contains("cluster-0    101 Mbit/s up", StringComparison.Ordinal));
        Assert.Equal(12_500_000, source.Summarize(null).Total.PayloadBytes);
    }

    private static LinkInterval[] Links(params int[] bytesPerVector) =>
        [.. bytesPerVector.Select((bytes, cluster) => Line(100 * bytes, link: $"cluster-{cluster}") with { Vectors = 100 })];

    private static TrafficSummary Summarize(Scenario? scenario, double? linkRate, params LinkInterval[][] intervals)
    {
        var (tally, time) = (new TrafficTally(), DateTimeOffset.UnixEpoch);
        foreach (var interval in intervals)
        {
            time = time.AddSeconds(interval[0].Seconds);
            Array.ForEach(interval, line => tally.Add(line with { Time = time }));
        }

        return new TrafficAnalysis(scenario is null ? null : Sweep.Of(scenario), linkRate).Summarize("log", tally, 0);
    }
}
