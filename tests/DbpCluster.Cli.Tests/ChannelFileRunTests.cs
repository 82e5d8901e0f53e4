using System.Numerics;
using DbpCluster.Cli.Tests.Cluster;
using DbpCluster.Testing;
using MathNet.Numerics.Distributions;
using static DbpCluster.Cli.Tests.Cluster.RunOnDisk;

namespace DbpCluster.Cli.Tests;

/// <summary>Runs on channel files whose samples and users are not alike.</summary>
public sealed class ChannelFileRunTests : IDisposable
{
    private const string Usual = "<<: {antennas: 16, users: 4, clusters: 1, code: none, receivers: mmse, snr_db: 20}";
    private const string Whole = "stop: {min_frames: 100, max_frames: 100}";

    private readonly TempFolder _folder = new();

    public ChannelFileRunTests()
    {
        foreach (var name in new[] { "slow.npz", "near_far.npy", "paths.npz", "one_missing.nc" })
        {
            File.Copy(Repository.PathOf("tests", "DbpCluster.Arrays.Tests", "Fixtures", "realistic", name), _folder.PathOf(name));
        }
    }

    private RunOnDisk Results => new(_folder.PathOf("run"));

    public void Dispose() => _folder.Dispose();

    // NumPy gives 1.56e-2 over the whole file, and 1.2e-1 over its first 160 samples.
    [Fact]
    public async Task A_point_that_stops_early_has_seen_samples_from_all_over_the_file()
    {
        var run = (await Run("channel: {model: file, path: slow.npz, normalize: user}")).Succeeded();
        var row = Results.Rows.Single();
        var used = 16 * Number(row["frames"]);

        Assert.InRange(1.56e-2, Number(row["ber_low"]), Number(row["ber_high"]));
        Assert.Equal((1600, used), (Number(row["channel_samples"]), Number(row["channel_samples_used"])));
        Assert.Contains($"Each point used {used} of the 1,600 samples in slow.npz", run.Output);
    }

    // Levelling each column would give a seventh of this rate.
    [Theory]
    [InlineData("null", 1e-5, 1e-5)]
    [InlineData("user-mean", 1, 1e-3)]
    public async Task Rayleigh_fading_from_a_file_has_the_textbooks_error_rate(string normalize, double first, double second)
    {
        Save("h.npz", [25_600, 4, 2], index => index[2] == 0 ? first : second);
        (await Run(
            $"antennas: 4, users: 2, modulation: qpsk, receivers: zf, snr_db: 10, {Whole}, channel: {{model: file, path: h.npz, "
            + $"axes: [sample, antenna, user], coherence: 1, normalize: {normalize}}}")).Succeeded();

        // The 102,400 bits have about 700 errors.
        Assert.Equal(1, Number(Results.Rows.Single()["ber"]) / Textbook.ZeroForcingBer(4, 2, snrDb: 10), 0.13);
    }

    // NumPy gives 7.6e-2 for users at 0, -10, -20 and -30 dB.
    [Fact]
    public async Task A_far_user_stays_far_and_the_run_says_so()
    {
        var run = (await Run($"channel: {{model: file, path: near_far.npy}}, {Whole}")).Succeeded();
        Assert.Equal(1, Number(Results.Rows.Single()["ber"]) / 7.6e-2, 0.05);

        var note = "users in near_far.npy are up to (29|30).. dB apart, and normalize: file removed only";
        Assert.Matches(note, run.Output.ReplaceLineEndings(" "));
        Assert.Matches(note, File.ReadAllText(_folder.PathOf("run", "report.html")));
    }

    [Theory]
    [InlineData("seed: 1")]
    [InlineData("adc_bits: 5")]
    [InlineData("carrier: {prbs: 2}")]
    [InlineData("direction: downlink, receivers: null, precoders: mmse")]
    public async Task With_pilots_a_files_users_fare_as_the_models_do_at_the_same_powers(string keys)
    {
        (await Run($"csi: pilots, channel: {{power_spread_db: 30}}, {Whole}, {keys}")).Succeeded();
        var model = Results.Rows.Single();
        (await Run($"csi: pilots, channel: {{model: file, path: near_far.npy}}, {Whole}, {keys}")).Succeeded();

        Assert.All(["calibration", "ber"], column =>
            Assert.Equal(1, Number(Results.Rows.Single()[column]) / Number(model[column]), 0.08));
    }

    [Fact]
    public async Task Pilots_stay_calibrated_where_each_sample_is_another_drop_of_users()
    {
        Save("h.npz", [400, 16, 4], index => Math.Pow(10, -1.5 * new Random((4 * index[0]) + index[2]).NextDouble()));
        (await Run($"csi: pilots, snr_db: [5, 20], channel: {{model: file, path: h.npz}}, {Whole}")).Succeeded();
        Assert.All(Results.Rows, row => Assert.Equal(1, Number(row["calibration"]), 0.08));
    }

    // With one power for each user over the whole array, these would be 0.7 to 0.9.
    [Theory]
    [InlineData(false, "seed: 1")]
    [InlineData(true, "seed: 1")]
    [InlineData(false, "receivers: [{detector: mmse, exchange: gram}]")]
    [InlineData(false, "adc_bits: 8")]
    public async Task Pilots_stay_calibrated_where_each_cluster_hears_each_user_at_a_gain_of_its_own(bool moves, string keys)
    {
        Save("h.npz", [800, 16, 4], at => Math.Pow(10, -35.0 / 20 * (((at[1] / 4) + at[2] + (moves ? at[0] : 0)) % 4) / 3));
        const string System = "clusters: 4, csi: pilots, snr_db: [5, 20], channel: {model: file, path: h.npz}";
        var run = (await Run($"{System}, {Whole}, {keys}")).Succeeded();
        Assert.All(Results.Rows, row => Assert.Equal(1, Number(row["calibration"]), 0.05));
        Assert.Contains("powers differ between clusters", run.Output.ReplaceLineEndings(" "));
    }

    // Within a block the interferers' channel varies, and that noise is as uneven between the clusters as their power is.
    [Fact]
    public async Task Gains_of_each_cluster_count_for_interferers_in_wide_blocks_too()
    {
        var taps = Normal.Samples(new Random(1), 0, 0.5).Chunk(2).Select(pair => new Complex(pair[0], pair[1])).Chunk(2)
            .Take(50 * 32 * 6).ToArray();
        Complex Tap(int[] at, int tap) =>
            taps[(((at[0] * 32) + at[2]) * 6) + at[3]][tap] * Complex.FromPolarCoordinates(1, -0.05 * tap * at[1]);
        UserFiles.Save(_folder.PathOf("h.npz"), new UserArray(
            "H", [50, 24, 32, 6], at => (Tap(at, 0) + Tap(at, 1)) * Math.Pow(10, -35.0 / 20 * (at[2] / 8) / 3)));
        (await Run(
            "antennas: 32, clusters: 4, csi: pilots, snr_db: 10, carrier: {prbs: 2, csi_block: [12, 12]}, "
            + "interference: {count: 2, inr_db: 30}, stop: {min_frames: 50, max_frames: 50}, "
            + "channel: {model: file, path: h.npz, axes: [sample, subcarrier, antenna, user]}")).Succeeded();
        Assert.Equal(1, Number(Results.Rows.Single()["calibration"]), 0.15);
    }

    // The matched filter has a floor on any channel. One user in 1,600, at -80 dB, cannot be its cause.
    [Fact]
    public async Task One_weak_user_does_not_hide_a_floor()
    {
        Save("h.npz", [400, 16, 4], index => index is [0, _, 0] ? 1e-4 : 1);
        var run = await Run($"receivers: mrc, snr_db: [20, 30], channel: {{model: file, path: h.npz}}, {Whole}");
        Assert.Contains("not reached: it has an error floor", run.Succeeded().Output);
    }

    [Fact]
    public async Task Paths_are_not_taken_for_samples_and_following_the_advice_sums_them()
    {
        (await Run("channel: {model: file, path: paths.npz}")).Refused("full rank", "channel.axes: [antenna, user, path]");
        (await Run("channel: {model: file, path: paths.npz, axes: [antenna, user, path]}, stop: {max_frames: 10}")).Succeeded();
        Assert.Empty(Results.Record["cautions"]!.AsArray());
    }

    [Fact]
    public async Task A_second_axis_of_samples_is_offered_as_the_paths()
    {
        Save("h.npz", [4, 16, 3, 50], _ => 1);
        (await Run("channel: {model: file, path: h.npz}, stop: {max_frames: 10}")).Succeeded();
        Assert.Contains("channel.axes: [user, antenna, path, sample]", (string?)Results.Record["cautions"]![0]);
    }

    [Fact]
    public async Task What_lacks_a_value_is_counted()
    {
        (await Run("channel: {model: file, path: one_missing.nc}, stop: {max_frames: 10}")).Succeeded();
        Assert.Contains("1 of 40 users", (string?)Results.Record["cautions"]![0]);
    }

    [Theory]
    [InlineData("s.yaml")]
    [InlineData("run/scenario.yaml")]
    public async Task A_sweep_of_files_resumes_after_its_folder_has_moved(string scenario)
    {
        const string Keys = "channel: file, sweep: {channel.path: [slow.npz, near_far.npy]}";
        (await Run($"{Keys}, stop: {{min_frames: 6, max_frames: 6}}")).Succeeded();
        var unbroken = Results.Counts;
        (await Run($"{Keys}, stop: {{min_frames: 3, max_frames: 3}}")).Succeeded();

        using var elsewhere = new TempFolder();
        Directory.Move(_folder.Root, elsewhere.PathOf("moved"));
        Directory.CreateDirectory(_folder.Root);
        (await Dbp.Run(elsewhere.PathOf("moved"), $"run {scenario} --mode local --out run --resume --frames 6".Split(' ')))
            .Succeeded();

        var resumed = new RunOnDisk(elsewhere.PathOf("moved", "run"));
        Assert.Equal(["slow.npz", "near_far.npy"], resumed.Rows.Select(row => row["sweep.channel.path"]));
        Assert.Equal(unbroken, resumed.Counts);
    }

    /// <summary>Saves independent Rayleigh entries with these amplitudes.</summary>
    private void Save(string name, int[] shape, Func<int[], double> amplitude)
    {
        var normal = new Normal(0, Math.Sqrt(0.5), new Random(1));
        UserFiles.Save(
            _folder.PathOf(name),
                new UserArray("H", shape, index => amplitude(index) * new Complex(normal.Sample(), normal.Sample())));
    }

    private Task<Finished> Run(string keys)
    {
        _folder.Write("s.yaml", $"{{{Usual}, {keys}}}");
        return Dbp.Run(_folder.Root, "run s.yaml --mode local --out run --force".Split(' '));
    }
}
