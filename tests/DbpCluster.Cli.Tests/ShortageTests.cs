using DbpCluster.Arrays;
using DbpCluster.Arrays.Files;
using DbpCluster.Testing;

namespace DbpCluster.Cli.Tests;

/// <summary>Too little memory, and nowhere to print.</summary>
public sealed class ShortageTests : IDisposable
{
    private const string With256Megabytes = "DOTNET_GCHeapHardLimit=0x10000000 \"$@\"";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableTheory]
    [InlineData("run --mode local --set receivers=mmse --set receivers.mmse.exchange=gram")]
    [InlineData("plan")]
    public async Task A_scenario_that_cannot_fit_is_refused_before_a_folder_is_made(string command)
    {
        var run = await DbpProcess.RunInShell(
            _folder.Root, With256Megabytes, $"{command} --set antennas=1024 --set users=256 --set clusters=256 --frames 1");

        run.Refused("of memory, but 268 MB are available", "Lower users");
        Assert.Empty(Directory.GetDirectories(_folder.Root));
    }

    [SkippableFact]
    public async Task Running_out_of_memory_gives_one_message()
    {
        using (var writer = ArrayWriter.Create(_folder.PathOf("h.npz"), new OutputArray("H", OutputType.Float64, 1000, 10_000)))
        {
            writer.Append("H", new double[10_000_000]);
            writer.Complete();
        }

        var run = await DbpProcess.RunInShell(_folder.Root, "DOTNET_GCHeapHardLimit=0x4000000 \"$@\"", "inspect h.npz");

        Assert.Equal(1, run.Status);
        Assert.StartsWith("Out of memory: this process may take 67.1 MB. Lower", Assert.Single(run.Errors.TrimEnd().Split('\n')));
    }

    [SkippableTheory]
    [InlineData("--help")]
    [InlineData("theory")]
    [InlineData("run awgn --mode local --frames 1 --out out")]
    public async Task A_full_standard_output_gives_a_message_and_status_1(string command)
    {
        var run = await DbpProcess.RunInShell(_folder.Root, "\"$@\" >/dev/full", command);

        Assert.Equal(1, run.Status);
        Assert.EndsWith("Standard output cannot be written: No space left on device.\n", run.Errors);
    }

    [SkippableFact]
    public async Task A_full_standard_error_does_not_cost_the_run() => Assert.Contains(
        "max_frames",
        (await DbpProcess.RunInShell(_folder.Root, "\"$@\" 2>/dev/full", "run awgn --mode local --frames 1")).Succeeded().Output);
}
