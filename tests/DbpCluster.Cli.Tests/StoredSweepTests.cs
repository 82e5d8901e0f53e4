using DbpCluster.Cli.Tests.Cluster;
using DbpCluster.Testing;

namespace DbpCluster.Cli.Tests;

/// <summary>A sweep of commit 3324160 over the models rayleigh and file, whose scenario leaves out <c>normalize</c>.</summary>
/// <remarks>Never make it again: it is what users have.</remarks>
public sealed class StoredSweepTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly RunOnDisk _stored = new(Repository.PathOf("tests", "DbpCluster.Cli.Tests", "Fixtures", "format-1-file"));

    public StoredSweepTests()
    {
        File.Copy(
            Repository.PathOf("tests", "DbpCluster.Arrays.Tests", "Fixtures", "realistic", "near_far.npy"),
            _folder.PathOf("h.npy"));
        Directory.CreateDirectory(_folder.PathOf("old"));
        foreach (var file in Directory.GetFiles(Repository.PathOf("tests", "DbpCluster.Cli.Tests", "Fixtures", "format-1-file")))
        {
            File.Copy(file, _folder.PathOf("old", Path.GetFileName(file)));
        }
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Its_points_keep_their_counts_and_get_no_frames_of_this_release()
    {
        (await Dbp.Run(_folder.Root, "report", "old")).Succeeded();
        (await Run("--out old --resume --frames 3")).Refused("version 1 of the random streams", "Its counts stay");
        (await Run("--out old --resume --set snr_db=[12,14]")).Refused("version 1 of the random streams");
        (await Run("--out old --resume")).Succeeded();

        var after = new RunOnDisk(_folder.PathOf("old"));

        // The users' rows have gained columns at their end.
        Assert.All(_stored.Counts.Zip(after.Counts), pair => Assert.StartsWith($"{pair.First},", $"{pair.Second},"));
        Assert.Equal(_stored.Counts.Length, after.Counts.Length);
        Assert.Equal(["1", "1", "1", "1"], after.Rows.Select(row => row["stream_version"]));
    }

    [Fact]
    public async Task Its_scenario_keeps_its_meaning_in_a_new_run_and_in_that_runs_copy()
    {
        (await Run("--out new")).Succeeded();
        (await Dbp.Run(_folder.Root, "run new/scenario.yaml --mode local --out newer".Split(' '))).Succeeded();

        var rows = new RunOnDisk(_folder.PathOf("newer")).Rows;
        Assert.All(["channel_normalize", "iterations", "damping", "exchange"], column =>
            Assert.Equal(_stored.Rows.Select(row => row[column]), rows.Select(row => row[column])));
        Assert.Equal(_stored.Rows[..2].Select(row => row["bit_errors"]), rows[..2].Select(row => row["bit_errors"]));
    }

    private Task<Finished> Run(string options) =>
        Dbp.Run(_folder.Root, $"run old/scenario.yaml --mode local --set channel.path=h.npy {options}".Split(' '));
}
