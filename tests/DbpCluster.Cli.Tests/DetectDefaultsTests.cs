using DbpCluster.Arrays.Files;
using DbpCluster.Cli.Tests.Cluster;
using DbpCluster.Testing;

namespace DbpCluster.Cli.Tests;

/// <summary><c>dbp detect</c> on 64 correlated antennas and 8 users at 20 dB, where N0 is 0.08.</summary>
public sealed class DetectDefaultsTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("", "ep", false, false)]
    [InlineData("--transform none", "ep", false, false)]
    [InlineData("--transform svd", "gmp", false, false)]
    [InlineData("--detector gmp", "gmp", true, true)]
    [InlineData("--detector mrc", "mrc", true, true)]
    [InlineData("--noise-var 0.008", "ep", false, true)]
    public async Task The_default_has_no_errors_and_a_large_residual_is_named(
        string options, string detector, bool fails, bool warns)
    {
        _folder.Write("s.yaml", "{antennas: 64, users: 8, code: none, snr_db: 20, channel: {model: correlated, rho: 0.8}}");
        await Run("frames s.yaml --frames 2 --out f.npz");
        var run = await Run($"detect f.npz --modulation 16qam --out d.npz {options}");
        await Run("score f.npz d.npz --out scored");

        Assert.Contains($"detected by {detector} ", run.Output);
        Assert.InRange(
            RunOnDisk.Number(new RunOnDisk(_folder.PathOf("scored")).Rows.Single()["ber"]), fails ? 0.05 : 0, fails ? 0.5 : 0);
        Assert.Equal(warns, run.Errors.Contains("The residual", StringComparison.Ordinal));
        if (options.StartsWith("--noise-var", StringComparison.Ordinal))
        {
            using var file = ArrayFile.Open(_folder.PathOf("d.npz"));
            Assert.Contains("is 10 dB above the noise variance", file.ReadText("warnings"));
        }
    }

    private async Task<Finished> Run(string line) =>
        (await Dbp.Run(_folder.Root, line.Split(' ', StringSplitOptions.RemoveEmptyEntries))).Succeeded();
}
