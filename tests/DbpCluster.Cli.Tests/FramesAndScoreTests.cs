using System.Numerics;
using DbpCluster.Cli.Tests.Cluster;
using DbpCluster.Emulation.Offline;
using DbpCluster.Emulation.Points;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.ScenarioFiles;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Reporting.Folders;
using DbpCluster.Testing;
using static DbpCluster.Cli.Tests.UserFiles;

namespace DbpCluster.Cli.Tests;

public sealed class FramesAndScoreTests : IDisposable
{
    private const string Small = "antennas: 10\nusers: 3\nclusters: [6, 4]\nframe_symbols: 50\n";

    private static readonly Job Job = new(2, _ => { }, default);

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("snr_db: [2, 8]\nstop: {block_errors: 12, min_frames: 2, max_frames: 9}", "--detector gmp", "npz")]
    [InlineData(
        "snr_db: [-50, -54]\ncsi: pilots\ndecoding: hard\nreceivers: [ep]\nstop: {max_frames: 6}\n"
            + "channel: {model: file, path: h.mat, axes: [sample, antenna, user], normalize: none, "
            + "coherence: 7, power_spread_db: 6}",
        "",
        "mat")]
    public async Task Frames_then_detect_then_score_counts_what_a_run_counts(string keys, string options, string format)
    {
        var random = new Random(1);
        Save(_folder.PathOf("h.mat"),
            new UserArray("H", [5, 10, 4], _ => 2e3 * new Complex(random.NextDouble() - 0.5, random.NextDouble() - 0.5)));
        _folder.Write("s.yaml", Small + keys);
        await Run("run s.yaml --mode local --out run");
        await Run($"frames s.yaml --out frames.{format}");
        File.Delete(_folder.PathOf("h.mat"));
        await Run($"detect frames.{format} --modulation 16qam --clusters 6,4 --out ours.{format} {options}");
        await Run($"score frames.{format} ours.{format} --out scored");

        var (run, scored) = (StoredRun.Open(_folder.PathOf("run")), StoredRun.Open(_folder.PathOf("scored")));
        Assert.Contains(run.Points, point => point.Counts.BitErrors > 0 && point.Counts.UncodedBer < 0.3);
        Assert.Equal(run.Points.Select(Counts), scored.Points.Select(Counts));
        Assert.All(run.Points.Zip(scored.Points),
            pair => Assert.Equal(0, pair.First.Counts.Calibration!.Value - pair.Second.Counts.Calibration!.Value, 1e-4));

        // The file holds means and variances in single precision, so sums of real numbers can differ in their last digits.
        Assert.All(run.Points.Zip(scored.Points),
            pair => Assert.Equal(1, pair.First.Counts.InformationBits / pair.Second.Counts.InformationBits, 1e-7));
        Assert.Contains(
            ("ours", "external"),
            new RunOnDisk(_folder.PathOf("scored")).Rows.Select(row => (row["receiver"], row["detector"])));
        Assert.True(File.Exists(_folder.PathOf("scored", "report.html")));

        static string Counts(PointResult point) =>
            $"{point.SnrDb} {point.Stop} "
            + $"{point.Counts with { NormalizedSquaredError = 0, InformationBits = 0, UserBitErrors = [] }} "
            + $"{string.Join(',', point.Counts.UserBitErrors)}";
    }

    [Theory]
    [InlineData("perfect")]
    [InlineData("pilots")]
    public void What_h_and_x_leave_of_y_has_the_exported_noise_variance(string csi)
    {
        var path = Export($"snr_db: [0, 10]\ncsi: {csi}\nchannel: {{coherence: 1}}", frames: 10);
        var (h, y, x, noise, snr) =
            (Load(path, "H"), Load(path, "y"), Load(path, "x"), Load(path, "noise_var"), Load(path, "snr_db"));
        Assert.Equal([1000, 10, 3], h.Shape);
        Assert.Equal(Enumerable.Range(0, 1000).Select(vector => new Complex(vector / 50 % 10, 0)), Load(path, "frame").Values());
        foreach (var (first, snrDb) in new[] { (0, 0.0), (500, 10.0) })
        {
            // Each of the K users' L-MMSE estimates errs by e/(1 + e), where e = N0/K.
            var n0 = 3 / Math.Pow(10, snrDb / 10);
            var expected = n0 + (csi == "pilots" ? n0 / (1 + (n0 / 3)) : 0);
            var residual = new UserArray("", [500, 10], i => Enumerable.Range(0, 3).Aggregate(
                y.At([first + i[0], i[1]]),
                    (rest, user) => rest - (h.At([first + i[0], i[1], user]) * x.At([first + i[0], user]))));
            Assert.Equal(snrDb, snr.At([first + 499]));
            Assert.Equal(1, noise.At([first + 499]).Real / expected, 1e-5);
            Assert.Equal(1, residual.Values().Average(value => Math.Pow(value.Magnitude, 2)) / expected, 0.06);
        }
    }

    [Fact]
    public void The_exported_bits_are_the_3gpp_labels_of_the_exported_symbols()
    {
        var path = Export("snr_db: 0", frames: 1);
        var signs = Load(path, "bits").Values().Select(bit => 1 - (2 * bit.Real)).Chunk(4);
        var symbols = signs.Select(s => new Complex(s[0] * (2 - s[2]), s[1] * (2 - s[3])) / Math.Sqrt(10));
        var x = Load(path, "x").Values();
        Assert.Equal((50 * 3, 50 * 3), (symbols.Count(), x.Length));
        Assert.All(symbols.Zip(x), pair => Assert.InRange((pair.First - pair.Second).Magnitude, 0, 1e-6));
    }

    [Theory]
    [InlineData(0.1)]
    [InlineData(1e-300)]
    public void Beliefs_that_are_right_have_no_errors_and_mirrored_ones_lose_both_sign_bits(double variance)
    {
        var path = Export("snr_db: 0\ncode: none", frames: 2);
        var x = Load(path, "x") with { Name = "mean" };
        var spread = UserArray.Scalar("variance", variance);
        Assert.Equal(0, Score(path, "user,vector", x.Permuted(1, 0), spread).Counts.BitErrors);
        Assert.Equal(0.5, Score(path, null, x with { At = i => -x.At(i) }, spread).Counts.Ber);
        Assert.Null(Score(path, null, x, UserArray.Scalar("variance", double.PositiveInfinity)).Counts.Calibration);
    }

    [Theory]
    [InlineData("transposed", "--axes user,vector  for 3 users, 100 vectors")]
    [InlineData("short", "it has 50 vectors, 3 users, but the frames have 100 vectors of 3 users")]
    [InlineData("NaN", "mean[0, 0] is NaN")]
    [InlineData("zero", "variance[9, 2] is 0, but must be a real number above 0")]
    [InlineData("complex", "variance[0, 0] is 1+1i")]
    [InlineData("other name", "has no array 'variance'. Give --variance")]
    public void Beliefs_that_do_not_suit_the_frames_are_refused(string fault, string expected)
    {
        var (mean, variance) = (new UserArray("mean", [100, 3], _ => 0), new UserArray("variance", [100, 3], _ => 1));
        UserArray[] arrays = fault switch
        {
            "transposed" => [mean.Permuted(1, 0), variance],
            "short" => [mean, variance with { Shape = [50, 3] }],
            "NaN" => [mean with { At = _ => double.NaN }, variance],
            "zero" => [mean, variance with { At = i => i is [9, 2] ? 0 : 1 }],
            "complex" => [mean, variance with { At = _ => new(1, 1) }],
            _ => [mean, variance with { Name = "gamma" }],
        };
        Assert.Contains(
            expected, Refusals.Of(() => Score(Export("snr_db: 0", frames: 2), null, arrays)).Message);
    }

    [Fact]
    public void Frames_that_their_scenario_does_not_send_are_refused()
    {
        var path = Export("snr_db: 0\nseed: 1234", frames: 2, "frames.mat");
        var bytes = File.ReadAllBytes(path);
        bytes[bytes.AsSpan().IndexOf("seed: 1234"u8) + 6]++;
        File.WriteAllBytes(path, bytes);
        UserArray[] beliefs = [new("mean", [100, 3], _ => 0), UserArray.Scalar("variance", 1)];
        Assert.Contains(
            "is not what its scenario sends", Refusals.Of(() => Score(path, null, beliefs)).Message);
        Assert.Contains("not written by dbp frames",
            Refusals.Of(() => Score(_folder.PathOf("beliefs.npz"), null, beliefs)).Message);
    }

    // A frame's H of the default scenario is 256 × 120 × 16 × 8 bytes at each of four SNRs: 15.7 MB.
    [Fact]
    public void A_stop_rule_is_shortened_to_keep_the_file_small_but_an_exact_count_only_refused()
    {
        Assert.Equal(new StopRule(100, 10, 15), FrameExport.Bounded(new Scenario()).Stop);
        Assert.Equal(StopRule.Exactly(127), FrameExport.Bounded(new Scenario { Stop = StopRule.Exactly(127) }).Stop);
        var refusal = Refusals.Of(() => FrameExport.Bounded(new Scenario { Stop = StopRule.Exactly(128) }));
        Assert.Contains("Give --frames 127 or fewer, or export one SNR at a time", refusal.Message);
        refusal = Refusals.Of(
            () => FrameExport.Bounded(new Scenario { Stop = StopRule.Exactly(999), SnrDb = [0] }));
        Assert.EndsWith("Give --frames 508 or fewer.", refusal.Message);
    }

    private async Task Run(string command) =>
        (await Dbp.Run(_folder.Root, command.Split(' ', StringSplitOptions.RemoveEmptyEntries))).Succeeded();

    private string Export(string keys, int frames, string name = "frames.npz")
    {
        var scenario = ScenarioReader.Parse(Small + keys, "test") with { Stop = StopRule.Exactly(frames) };
        FrameExport.Write(Experiment.Load(scenario), new OutputFile(_folder.PathOf(name), Force: false), Job);
        return _folder.PathOf(name);
    }

    private PointResult Score(string frames, string? axes, params UserArray[] beliefs) =>
        new Scoring(frames, new BeliefSources(Save(_folder.PathOf("beliefs.npz"), beliefs), null, null, axes), name: null)
            .Run(Job).Single();
}
