using DbpCluster.Cli.Tests.Cluster;
using DbpCluster.Testing;

namespace DbpCluster.Cli.Tests;

/// <summary>Runs of commit 3324160 with pilots, interference and the exchange that it called samples.</summary>
/// <remarks>They have 2 frames. The expected counts are what that commit gave in 6. Never make them again.</remarks>
public sealed class StoredInterferenceTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("format-1-interference", "whitened known 176 30.3333333, gram known 181 50")]
    [InlineData("format-1-interference-sweep", "whitened  45 104, whitened known 181 104, gram  45 50, gram known 181 50")]
    public async Task They_resume_with_the_covariance_and_the_exchange_that_they_had(string fixture, string expected)
    {
        foreach (var file in Directory.GetFiles(Repository.PathOf("tests", "DbpCluster.Cli.Tests", "Fixtures", fixture)))
        {
            File.Copy(file, _folder.PathOf(Path.GetFileName(file)));
        }

        File.Copy(_folder.PathOf("scenario.yaml"), _folder.PathOf("copy.yaml"));

        (await Run("scenario.yaml --frames 3 --set receivers.*.covariance=local"))
            .Refused("covariance was known, and is now local");
        (await Run("scenario.yaml --frames 3")).Succeeded();
        (await Run("copy.yaml --frames 4")).Succeeded();
        (await Run("scenario.yaml --frames 6")).Succeeded();

        Assert.Equal(expected, string.Join(", ", new RunOnDisk(_folder.Root).Rows.Select(
            row => $"{row["exchange"]} {row["covariance"]} {row["uncoded_bit_errors"]} {row["payload_bytes_per_vector"]}")));
    }

    private Task<Finished> Run(string options) =>
        Dbp.Run(_folder.Root, $"run {options} --mode local --out . --resume".Split(' '));
}
