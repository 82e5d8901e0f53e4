using DbpCluster.Emulation.Statistics;
using DbpCluster.Reporting.Folders;
using DbpCluster.Testing;

namespace DbpCluster.Cli.Tests;

/// <summary>Runs on channels that are not known exactly, or whose entries are not independent.</summary>
public sealed class RealChannelTests : IDisposable
{
    private const string Receivers = """
        receivers:
          - {name: gmp, exchange: per-user}
          - {name: gmp svd, exchange: per-user, transform: svd}
          - mmse
          - ep
        """;

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    // The rates are those of the double-precision reference on this file.
    [SkippableFact]
    public async Task On_the_berlin_channel_each_receiver_has_the_references_error_rate()
    {
        var path = Repository.OutsideData("channels/BERLIN_UMa_NLOS.mat");
        var (counts, _) = await Run(
            $"antennas: 32\nsnr_db: 14\nchannel: {{model: file, path: '{path}', coherence: 1, normalize: user}}", frames: 100);
        Assert.Equal(4, counts.Length);
        Assert.All(counts.Zip([1.8e-2, 2.4e-3, 2.6e-3, 8e-4]), pair => Assert.Equal(1, pair.First.Ber / pair.Second, 0.2));
    }

    [SkippableFact]
    public async Task The_measured_channel_runs_with_its_users_first()
    {
        var path = Repository.OutsideData("channels/channels_cali_new.mat");
        var (counts, _) =
            await Run($"antennas: 76\nsnr_db: 8\nchannel: {{model: file, path: '{path}', variable: no-indoor-a2c-chan-sci-cali}}",
                frames: 5);
        Assert.Equal(1, counts[2].Calibration!.Value, 0.15);
    }

    [Fact]
    public async Task Plain_gmp_has_a_floor_on_correlated_antennas_and_the_run_names_the_cures()
    {
        var (counts, output) = await Run("antennas: 32\nsnr_db: 24\nchannel: {model: correlated, rho: 0.8}", frames: 20);
        Assert.Equal(4, counts.Length);
        Assert.All(counts[1..], cured => Assert.True(RateInterval.OfBits(cured, 0).High < RateInterval.OfBits(counts[0], 0).Low));
        Assert.Matches("gmp: its beliefs are overconfident .*detector: ep", output.ReplaceLineEndings(" "));
    }

    [Fact]
    public async Task With_pilots_the_beliefs_of_mmse_stay_calibrated()
    {
        var (counts, _) = await Run(
            "antennas: 32\nsnr_db: [-10, 0, 10, 30]\ncsi: pilots\nchannel: {power_spread_db: 10}", frames: 10, "receivers: mmse");
        Assert.Equal(4, counts.Length);
        Assert.All(counts, point => Assert.Equal(1, point.Calibration!.Value, 0.15));
    }

    private async Task<(ErrorCounts[] Counts, string Output)> Run(string keys, int frames, string receivers = Receivers)
    {
        _folder.Write("s.yaml", $"users: 8\nclusters: 2\ncode: none\n{keys}\n{receivers}");
        var run = (await Dbp.Run(_folder.Root, "run", "s.yaml", "--mode", "local", "--frames", $"{frames}", "--out", "run"))
            .Succeeded();
        return ([.. StoredRun.Open(_folder.PathOf("run")).Points.Select(point => point.Counts)], run.Output);
    }
}
