using System.Globalization;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using System.Security.Cryptography;
using System.Text.Json.Nodes;
using DbpCluster.Cli.Tests.Cluster;
using DbpCluster.Testing;

namespace DbpCluster.Cli.Tests;

/// <summary>Holds the command to the counts, bytes and frames of commit 5c0d9c9, which Fixtures/golden keeps.</summary>
public sealed class GoldenTests : IDisposable
{
    private static readonly string Golden = Repository.PathOf("tests", "DbpCluster.Cli.Tests", "Fixtures", "golden");

    // With 2 antennas for 8 users at 60 dB, the release's mmse lost 4% to rounding. These counts are NumPy's on the same frames,
    // in double precision.
    private const string OverloadedMmse =
        "mmse,60,8,384000,62578,64,64,384000,62578,288,27.353088,0,max_frames,8258 7754 6873 7817 8163 6880 8061 8772";

    private readonly TempFolder _folder = new();

    public static TheoryData<string> Scenarios =>
        [.. Directory.GetFiles(Golden, "*.yaml").Select(file => Path.GetFileNameWithoutExtension(file))];

    public void Dispose() => _folder.Dispose();

    [SkippableTheory]
    [MemberData(nameof(Scenarios))]
    public Task A_local_run_has_the_counts_and_bytes_of_the_release(string name) => AssertGolden(name, "local");

    [SkippableTheory]
    [InlineData("formats")]
    [InlineData("file-user")]
    public Task A_cluster_run_has_them_too(string name) => AssertGolden(name, "cluster");

    [SkippableTheory]
    [MemberData(nameof(Scenarios))]
    public async Task A_seed_gives_the_frames_of_the_release(string name)
    {
        NeedFusedMultiplyAdd();
        (await Dbp.Run(_folder.Root, "frames", PathOf(name, "yaml"), "--frames", "2", "--out", "frames.npz")).Succeeded();
        string[] arrays = ["H", "y", "x"];
        Complex[] values = [.. arrays.SelectMany(array => UserFiles.Load(_folder.PathOf("frames.npz"), array).Values())];
        Assert.Equal(
            Hash(name, "frames_sha256"), Convert.ToHexStringLower(SHA256.HashData(MemoryMarshal.AsBytes(values.AsSpan()))));
    }

    private static void NeedFusedMultiplyAdd() =>
        Skip.IfNot(Fma.IsSupported || AdvSimd.IsSupported, "A processor without fused multiply-add rounds differently.");

    // Faster arithmetic may round differently, and so turn an LLR that is all but 0. That may move 0.2% of this count.
    private static void AssertCell((string Column, string Expected, string Actual) cell)
    {
        if (cell.Column == "uncoded_bit_errors")
        {
            var expected = double.Parse(cell.Expected, CultureInfo.InvariantCulture);
            Assert.Equal(expected, double.Parse(cell.Actual, CultureInfo.InvariantCulture), 0.002 * expected);
        }
        else
        {
            Assert.Equal(cell.Expected, cell.Actual);
        }
    }

    private static string PathOf(string name, string extension) => Path.Combine(Golden, $"{name}.{extension}");

    private static string? Hash(string name, string key) => (string?)JsonNode.Parse(File.ReadAllText(PathOf(name, "json")))![key];

    private async Task AssertGolden(string name, string mode)
    {
        NeedFusedMultiplyAdd();
        string[] arguments = [PathOf(name, "yaml"), "--mode", mode, "--out", "run"];
        (await (mode == "local" ? Dbp.Run(_folder.Root, ["run", .. arguments]) : Dbp.RunCluster(_folder.Root, 2, arguments)))
            .Succeeded();
        var (run, expected) = (new RunOnDisk(_folder.PathOf("run")), File.ReadAllLines(PathOf(name, "csv")));
        var users = run.Table("users.csv").ToLookup(row => (row["receiver"], row["snr_db"]), row => row["bit_errors"]);
        var rows = run.Rows.Select(row => string.Join(',', expected[0].Split(',').Select(column =>
            column == "user_bit_errors" ? string.Join(' ', users[(row["receiver"], row["snr_db"])]) : row[column])));

        Assert.NotEmpty(run.Rows);
        Assert.Equal(expected.Length - 1, run.Rows.Count);
        foreach (var (line, row) in expected.Skip(1).Zip(rows))
        {
            var right = name == "overloaded" && line.StartsWith("mmse,60,", StringComparison.Ordinal) ? OverloadedMmse : line;
            Assert.All(expected[0].Split(',').Zip(right.Split(','), row.Split(',')), AssertCell);
        }

        // A run of the release on a channel file resumes only while the file's values hash alike.
        Assert.Equal(Hash(name, "channel_sha256"), (string?)run.Record["channel_sha256"]);
    }
}
