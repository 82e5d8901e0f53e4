using System.Text;
using DbpCluster.Emulation.ScenarioFiles;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Phy;
using DbpCluster.Phy.Channels.Stored;
using DbpCluster.Phy.Coding;
using DbpCluster.Testing;
using static DbpCluster.Emulation.Tests.Scenarios.ScenarioText;

namespace DbpCluster.Emulation.Tests.Scenarios;

public class ReadingTests
{
    public static TheoryData<string> BuiltIns => [.. BuiltInScenarios.Names];

    [Theory]
    [InlineData("")]
    [InlineData("# nothing yet\n")]
    [InlineData("{}")]
    [InlineData("---\nusers: null\nchannel:\nlink: {}\nstop: ~\nreceivers: ~\n...\n")]
    public void Every_key_has_its_documented_default(string text)
    {
        var s = Parse(text);
        Assert.Equal(
            ("scenario", 120, 16, "40+40+40", 256, 1L), (s.Name, s.Antennas, s.Users, $"{s.Clusters}", s.FrameSymbols, s.Seed));
        Assert.Equal((Modulation.Qam16, ConvolutionalCode.Kind, Decoding.Soft, Csi.Perfect, OnLoss.Wait),
            (s.Modulation, s.Code, (Decoding)s.Find((ValueKey)s.Catalogue.Top.Find("decoding")!)!, s.Csi, s.OnLoss));
        Assert.Equal([-2, -1, 0, 1], s.SnrDb);
        Assert.Equal(("rayleigh", 16, 0.0), (s.Channel.Name, s.Coherence, s.Get(ChannelKeys.PowerSpreadDb)));
        Assert.Equal((new StopRule(100, 10, 1000), new LinkSettings(null, TimeSpan.Zero)), (s.Stop, s.Link));
        Assert.Equal((1e-3, 120.0, 35.616e6), (s.Target.Rate, s.WaitSeconds, s.SymbolRate));
        var r = Assert.Single(s.Receivers);
        Assert.Equal(("gmp", "gmp", "per-sn", "f32"), (r.Name, r.Detector.Name, r.Detector.Exchange, r.Format.Name));
        Assert.Equal(
            new DetectorOptions { Iterations = 5, Damping = 1, Transform = Transform.None, Rounds = 1 }.ToSettings(),
            r.Detector.Options);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Every_key_reaches_its_setting_and_survives_being_written(bool rewritten)
    {
        var s = Parse(rewritten ? ScenarioWriter.Write(Parse(Everything)) : Everything);
        Assert.Equal(("all keys", 64, 4, "40+24", 100, 9007199254740993),
            (s.Name, s.Antennas, s.Users, $"{s.Clusters}", s.FrameSymbols, s.Seed));
        Assert.Equal((Modulation.Qam64, NoCode.Kind, Decoding.Hard, Csi.Pilots, OnLoss.Degrade),
            (s.Modulation, s.Code, (Decoding)s.Find((ValueKey)s.Catalogue.Top.Find("decoding")!)!, s.Csi, s.OnLoss));
        Assert.Equal([0, 0.1, 0.2, 0.3], s.SnrDb);
        Assert.Equal(
            ("correlated", "rho=0.7", 8, 3.0),
            (s.Channel.Name, $"{s.ChannelOptions}", s.Coherence, s.Get(ChannelKeys.PowerSpreadDb)));
        Assert.Equal((new StopRule(5, 2, 3), new LinkSettings(2e8, TimeSpan.FromMilliseconds(2))), (s.Stop, s.Link));
        Assert.Equal((1e-5, 7.5, 1e6, 4), (s.Target.Rate, s.WaitSeconds, s.SymbolRate, Sweep.Of(s).MostClusters));
        Assert.Equal(
            ["ours gmp per-user bfp9 40+24", "admm penalty=2 clusters=4 admm consensus f32 16+16+16+16"],
            s.Receivers.Select(r => $"{r.Name} {r.Detector.Name} {r.Detector.Exchange} {r.Format} {s.ClustersOf(r)}"));
        Assert.Equal(new DetectorOptions { Iterations = 8, Damping = 0.5, Transform = Transform.Svd, Rounds = 2 }.ToSettings(),
            s.Receivers[0].Detector.Options);
        Assert.Equal(new DetectorOptions { Iterations = 5, Penalty = 2 }.ToSettings(), s.Receivers[1].Detector.Options);
    }

    [Theory]
    [InlineData("modulation: 64QAM", "modulation: 64qam")]
    [InlineData("Modulation: 64-QAM", "modulation: 64qam")]
    [InlineData("modulation: QAM 64", "modulation: 64qam")]
    [InlineData(
        "receivers: [{Detector: GMP, exchange: Per_User, format: BFP-8}]", "receivers: [{exchange: per-user, format: bfp8}]")]
    [InlineData("receivers: MMSE", "receivers: [{detector: mmse}]")]
    [InlineData("frame-symbols: 1e3", "frame_symbols: 1000")]
    [InlineData("frame_symbols: 1_000.0", "frame_symbols: 1000")]
    [InlineData("users: '8'\nsnr_db: [\"1.5\", '2']", "users: 8\nsnr_db: [1.5, 2]")]
    [InlineData("# title\n\nusers: 8   # few\n\n\t\n", "users: 8")]
    [InlineData("```yaml\nusers:\u00a08\n\t# few\n```\n", "users: 8")]
    [InlineData("// few\n{\n\t// users\n\t\"users\": 8,\n}", "users: 8")]
    [InlineData("snr_db: [\u22123, +2, .5]", "snr_db: [-3, 2, 0.5]")]
    [InlineData("snr_db: {from: 2, to: -1.5, step: -1}", "snr_db: [2, 1, 0, -1]")]
    [InlineData("clusters: 80+20+20", "clusters: [80, 20, 20]")]
    [InlineData("clusters: 80, 20, 20", "clusters: [80, 20, 20]")]
    [InlineData("antennas: 8\nclusters: 3", "antennas: 8\nclusters: [3, 3, 2]")]
    [InlineData("antennas: 2", "antennas: 2\nclusters: [1, 1]")]
    [InlineData("channel: AWGN", "users: 1\nchannel: {model: awgn}")]
    [InlineData("link: {rate: 2.5 Gb/s, delay: 500 \u00b5s}", "link: {rate: 2500000000, delay: 0.5ms}")]
    [InlineData("stop: {max_frames: 4}", "stop: {min_frames: 4, max_frames: 4}")]
    [InlineData("stop: {min_frames: 5000}", "stop: {min_frames: 5000, max_frames: 5000}")]
    [InlineData("{\n\t\"users\": 8,\n\t\"channel\":{\"coherence\":1}\n}", "users: 8\nchannel: {coherence: 1}")]
    [InlineData("receivers: [&a {rounds: 2}, {<<: *a, damping: 0.5}]", "receivers: [{rounds: 2}, {rounds: 2, damping: 0.5}]")]
    public void A_scenario_as_people_type_it_is_the_clean_one(string typed, string clean) => AssertSame(Parse(clean), Parse(typed));

    [Theory]
    [InlineData("utf-8", "\r\n")]
    [InlineData("utf-16", "\r\n")]
    [InlineData("utf-16BE", "\r")]
    public void A_file_as_windows_saves_it_is_the_clean_one_and_finds_its_channel_beside_it(string encoding, string newline)
    {
        using var folder = new TempFolder();
        var path = Path.Combine(Directory.CreateDirectory(folder.PathOf("mes données")).FullName, "scénario 1.yaml");
        const string Text =
            "name: Zürich\nchannel:\n  model: file\n  path: voies/canal é.mat\n  axes: Users, Antennas\n  normalize: None\n";
        File.WriteAllText(path, Text.ReplaceLineEndings(newline), Encoding.GetEncoding(encoding));
        var scenario = ScenarioReader.Load(path, []);
        Assert.Equal(("Zürich", Normalization.None), (scenario.Name, scenario.ChannelOptions.Get(StoredChannel.Normalize)));
        Assert.Equal(folder.PathOf("mes données", "voies", "canal é.mat"), scenario.Files.Single());
        Assert.Equal(["user", "antenna"], (IReadOnlyList<string>)scenario.ChannelOptions.Get(StoredChannel.Axes));
    }

    [Theory]
    [InlineData("{rounds: 2}", "gmp rounds=2", "per-user")]
    [InlineData("{format: f16, detector: EP, exchange: gram}", "ep exchange=gram format=f16", "gram")]
    [InlineData("{detector: zf, clusters: [100, 20]}", "zf clusters=100+20", "per-user")]
    [InlineData("{detector: zf, clusters: 8, exchange: gram}", "zf exchange=gram clusters=8", "gram")]
    [InlineData("cg", "cg", "consensus")]
    public void A_receiver_is_named_after_its_keys_and_takes_its_detectors_exchange(string keys, string name, string exchange)
    {
        var receiver = Parse($"receivers: [{keys}]").Receivers[0];
        Assert.Equal((name, exchange), (receiver.Name, receiver.Detector.Exchange));
    }

    [Fact]
    public void A_scenario_may_reach_every_limit_at_once()
    {
        var receivers = string.Join(", ", Enumerable.Range(1, 100).Select(count => $"{{iterations: {count}}}"));
        var s = Parse(
            $"antennas: 4096\nusers: 256\nclusters: 256\nframe_symbols: 65536\nreceivers: [{receivers}]\n"
            + "snr_db: {from: -99.6, to: 300, step: 0.4}");
        Assert.Equal((4096, 256, 256, 65_536, 100, 1000),
            (s.Antennas, s.Users, s.Clusters.Count, s.FrameSymbols, s.Receivers.Count, s.SnrDb.Count));
        Assert.Equal(300, s.SnrDb[^1]);
    }

    [Theory]
    [MemberData(nameof(BuiltIns))]
    public void A_built_in_scenario_reads_under_its_own_name_and_says_what_it_is_for(string name)
    {
        Assert.Equal(name, ScenarioReader.Load(name.ToUpperInvariant(), []).Name);
        Assert.StartsWith("# ", BuiltInScenarios.Find(name));
        Assert.Matches($@"(?m)^{name} +\S", BuiltInScenarios.Listing());
    }

    [Fact]
    public void Eb_n0_counts_the_506_information_bits_of_a_default_block() =>
        Assert.Equal(3 - (10 * Math.Log10(16 * 4 * 506.0 / 1024)), Parse("").EbN0Db(3), 1e-12);

    [Theory]
    [InlineData(2, 5, 1, 99, null)]
    [InlineData(2, 5, 2, 9, null)]
    [InlineData(2, 5, 2, 10, "Errors")]
    [InlineData(2, 5, 5, 9, "MaxFrames")]
    [InlineData(5, 5, 5, 99, "MaxFrames")]
    public void A_point_ends_at_its_errors_within_its_least_and_most_frames(
        int least, int most, int frames, int errors, string? reason) =>
        Assert.Equal(reason, new StopRule(10, least, most).ReasonAt(new() { Frames = frames, BlockErrors = errors })?.ToString());
}
