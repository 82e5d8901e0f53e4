using System.Text.Json.Nodes;
using DbpCluster.Testing;

namespace DbpCluster.Cli.Tests;

/// <summary>A folder of format version 1, as a run in cluster mode left it after Ctrl-C.</summary>
/// <remarks>Never make it again: it is what users have.</remarks>
public sealed class StoredFormatTests : IDisposable
{
    private readonly TempFolder _run = new();

    public StoredFormatTests()
    {
        foreach (var file in Directory.GetFiles(Repository.PathOf("tests", "DbpCluster.Cli.Tests", "Fixtures", "format-1")))
        {
            File.Copy(file, _run.PathOf(Path.GetFileName(file)));
        }
    }

    public void Dispose() => _run.Dispose();

    [Fact]
    public async Task Report_opens_it()
    {
        (await Dbp.Run(_run.Root, "report", ".")).Succeeded();
        Assert.Contains("The run was interrupted after 2 of 4 points.", File.ReadAllText(_run.PathOf("report.html")));
    }

    // The sum of payload_bytes over the log's lines.
    [Fact]
    public async Task Traffic_opens_it() =>
        Assert.Matches(@"total +104 +1,287,952 ", (await Dbp.Run(_run.Root, "traffic", ".")).Succeeded().Output);

    [Fact]
    public async Task Resume_finishes_it_and_keeps_its_rows_and_its_log()
    {
        var (rows, log) = (File.ReadAllLines(_run.PathOf("results.csv")), File.ReadAllText(_run.PathOf("interconnect.jsonl")));
        (await Dbp.Run(_run.Root, "run", "scenario.yaml", "--mode", "local", "--out", ".", "--resume")).Succeeded();

        var after = File.ReadAllLines(_run.PathOf("results.csv"));

        // From the receiver to the BER. The interval is worked out again.
        Assert.All(rows[0].Split(',')[..17], column => Assert.Equal(Cells(rows[..3], column), Cells(after[..3], column)));
        Assert.EndsWith(",interrupted", rows[3]);
        Assert.Empty(rows[0].Split(',').Except(after[0].Split(',')));
        Assert.Equal(4, Cells(after, "stop").Count(stop => stop == "max_frames"));
        Assert.StartsWith(log, File.ReadAllText(_run.PathOf("interconnect.jsonl")));
    }

    [Theory]
    [InlineData("report .")]
    [InlineData("traffic .")]
    [InlineData("run scenario.yaml --out . --resume")]
    public async Task A_newer_format_is_refused_by_name(string command)
    {
        var record = JsonNode.Parse(File.ReadAllText(_run.PathOf("run.json")))!;
        record["format_version"] = 5;
        _run.Write("run.json", record.ToJsonString());
        (await Dbp.Run(_run.Root, command.Split(' '))).Refused("format_version 5", "newer DbpCluster");
    }

    private static IEnumerable<string> Cells(string[] rows, string column) =>
        rows.Skip(1).Select(row => row.Split(',')[Array.IndexOf(rows[0].Split(','), column)]);
}
