using System.Globalization;
using CsvHelper;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.ScenarioFiles;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Statistics;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Reporting.Traffic;

namespace DbpCluster.Reporting.Tests.Folders;

/// <summary>Results made up to round numbers, for the default system: 120 antennas, 3 clusters and 16 users.</summary>
internal static class SampleRun
{
    public const string AwkwardName = "=1+1, \"<script>\"\n{link} \u001b[31m";

    /// <summary>With ten frames a point.</summary>
    public static Scenario Scenario(string yaml = "snr_db: [-2, -1, 0]") =>
        ScenarioReader.Parse(yaml, "test.yaml") with { Stop = StopRule.Exactly(10) };

    public static PreparedSweep Prepared(string yaml = "snr_db: [-2, -1, 0]") => PreparedSweep.Load(Sweep.Of(Scenario(yaml)));

    public static List<PointResult> FinishedPoints(this RunFolder folder) =>
        [.. folder.EarlierPoints.Where(point => point.IsFinished)];

    public static List<PointResult> PartialPoints(this RunFolder folder) =>
        [.. folder.EarlierPoints.Where(point => !point.IsFinished)];

    public static Scenario Renamed(this Scenario scenario, string receiver) =>
        scenario with { Receivers = [scenario.Receivers[0] with { Name = receiver }] };

    /// <summary>Frames of 8,000 bits, with all errors in user 0, and the 7,680 bytes a vector and link of per-sn.</summary>
    public static PointResult Point(double snrDb, long errorsPerFrame, long frames = 10, StopReason stop = StopReason.MaxFrames) => new("gmp", snrDb)
    {
        Counts = new ErrorCounts
        {
            Frames = frames,
            Bits = 8000 * frames,
            BitErrors = errorsPerFrame * frames,
            SquaredFrameErrors = errorsPerFrame * errorsPerFrame * frames,
            Blocks = 16 * frames,
            BlockErrors = errorsPerFrame > 0 ? frames : 0,
            SquaredFrameBlockErrors = errorsPerFrame > 0 ? frames : 0,
            UncodedBits = 16_000 * frames,
            UncodedBitErrors = 400 * frames,
            UserBitErrors = [errorsPerFrame * frames, .. new long[15]],
            NormalizedSquaredError = 4096 * frames,
            BeliefCount = 4096 * frames,
        },
        StreamVersion = 1,
        Stop = stop,
        Vectors = 256 * frames,
        Links = [.. Enumerable.Repeat(new LinkTotals(7680 * 256 * frames, 0, 7700 * 256 * frames, 256 * frames), 3)],
        Seconds = frames / 10.0,
        LatencyP50Ms = 4,
        LatencyP99Ms = 9,
    };

    public static LinkInterval Line(long payload, double seconds = 1, string link = "cluster-0", LinkDirection direction = LinkDirection.Up) =>
        new(link, "10.0.0.2:4054", direction, seconds)
        {
            Receiver = "gmp",
            SnrDb = -2,
            Vectors = payload / 7680,
            Messages = 4,
            PayloadBytes = payload,
            WireBytes = payload + (payload / 100),
        };

    public static List<IDictionary<string, object>> ReadCsv(params string[] path)
    {
        using var csv = new CsvReader(new StringReader(File.ReadAllText(Path.Combine(path))), CultureInfo.InvariantCulture);
        return [.. csv.GetRecords<dynamic>().Cast<IDictionary<string, object>>()];
    }

    public static string[] Column(string folder, string file, string heading) => [.. ReadCsv(folder, file).Select(row => (string)row[heading])];

    public static string[] FilesIn(string folder) => [.. Directory.GetFileSystemEntries(folder, "*", SearchOption.AllDirectories)
        .Select(path => Path.GetRelativePath(folder, path)).Order()];

    public static List<LogEntry> LogOf(string path)
    {
        using var log = new InterconnectLog(path);
        return [.. log.ReadNew()];
    }
}
