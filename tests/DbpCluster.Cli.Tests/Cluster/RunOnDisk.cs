using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using DbpCluster.Arrays.Storage;

namespace DbpCluster.Cli.Tests.Cluster;

/// <summary>A run's folder, read as a user's script would read it, also while the run goes on.</summary>
internal sealed partial class RunOnDisk(string path)
{
    private static readonly string[] CountColumns =
    [
        "receiver", "snr_db", "frames", "bits", "bit_errors", "blocks", "block_errors", "uncoded_bits", "uncoded_bit_errors",
        "payload_bytes_per_vector", "calibration", "degraded_frames", "stop",
    ];

    public List<Dictionary<string, string>> Rows => Table("results.csv");

    /// <summary>Every count, each user's too, whatever the order of the points.</summary>
    public string[] Counts
    {
        get
        {
            Assert.NotEmpty(Table("users.csv"));
            var rows = Rows.Select(row => string.Join(' ', CountColumns.Select(column => row[column])));
            return [.. rows.Concat(Lines("users.csv")).Order()];
        }
    }

    public JsonNode? Checkpoint => Lines("checkpoint.json") is [var line] ? JsonNode.Parse(line) : null;

    public JsonNode Record => JsonNode.Parse(string.Concat(Lines("run.json")))!;

    public static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);

    public List<Dictionary<string, string>> Table(string name)
    {
        var lines = Lines(name).Select(line => CommaOutsideQuotes().Split(line)).ToList();
        return [.. lines.Skip(1).Select(cells => lines[0].Zip(cells).ToDictionary())];
    }

    public List<JsonNode> Log(string kind) =>
        [.. Lines("interconnect.jsonl").Select(line => JsonNode.Parse(line)!).Where(line => (string?)line["event"] == kind)];

    /// <summary>The vectors of one SNR that crossed the first link, in all attempts.</summary>
    public long VectorsAt(double snrDb) => Log("link")
        .Where(line => ((double?)line["snr_db"], (string?)line["link"], (string?)line["direction"]) == (snrDb, "cluster-0", "up"))
        .Sum(line => (long)line["vectors"]!);

    public int NodesThat(string change) => Log("node").Count(line => (string?)line["change"] == change);

    [GeneratedRegex(""",(?=(?:[^"]*"[^"]*")*[^"]*$)""")]
    private static partial Regex CommaOutsideQuotes();

    private string[] Lines(string name)
    {
        try
        {
            var sharing = FileShare.ReadWrite | FileShare.Delete;
            using var reader =
                new StreamReader(new FileStream(Path.Combine(path, name), FileMode.Open, FileAccess.Read, sharing));
            return reader.ReadToEnd().Split('\n')[..^1];
        }
        catch (IOException error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            return [];
        }
    }
}
