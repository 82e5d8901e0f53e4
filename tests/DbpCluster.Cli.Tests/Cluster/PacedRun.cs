using System.Collections.Concurrent;
using DbpCluster.Testing;

namespace DbpCluster.Cli.Tests.Cluster;

/// <summary>A small run on slow links, so that it is still going when a fault comes, however fast the machine.</summary>
internal sealed class PacedRun : IDisposable
{
    public const double LongSnrDb = 3;
    public const int LongFrames = 54;
    public const int FrameSymbols = 256;

    private static readonly ConcurrentDictionary<int, Task<string[]>> QuietCounts = [];

    private readonly int _clusters;
    private readonly TempFolder _folder = new();
    private readonly List<Dbp> _started = [];

    public PacedRun(int clusters = 2)
    {
        // The first point ends at once on its errors. The second takes eight seconds of link time.
        _clusters = clusters;
        _folder.Write("paced.yaml", $$"""
            {antennas: 24, users: 4, clusters: {{clusters}}, frame_symbols: {{FrameSymbols}}, snr_db: [-8, {{LongSnrDb}}],
             link: {rate: {{16 / clusters}}Mbit}, stop: {block_errors: 16, min_frames: 4, max_frames: {{LongFrames}} } }
            """);
        Results = new RunOnDisk(_folder.PathOf("out"));
    }

    public RunOnDisk Results { get; }

    /// <summary>The arguments of <c>dbp run</c> on this scenario.</summary>
    public static string[] Run(params string[] options) => ["run", "paced.yaml", "--out", "out", .. options];

    public static string[] Fusion(string address, params string[] options) =>
        ["fusion", "paced.yaml", "--out", "out", "--listen", address, .. options];

    public static string[] Antenna(string fusion, params string[] options) => ["antenna", "--fusion", fusion, .. options];

    public InProcessDbp Start(string[] arguments) => Keep(new InProcessDbp(_folder.Root, arguments));

    public DbpProcess StartProcess(string[] arguments) => Keep(new DbpProcess(_folder.Root, arguments));

    /// <summary>Waits until the first point is finished and the second has a checkpoint.</summary>
    public Task Midway(Dbp fusion) => fusion.Until(() => (double?)Results.Checkpoint?["snr_db"] == LongSnrDb, "get midway");

    public async Task EndsWithQuietCounts(Dbp fusion)
    {
        (await fusion.Finish()).Succeeded();
        Assert.Equal(await QuietCounts.GetOrAdd(_clusters, RunQuietly), Results.Counts);
    }

    /// <summary>Asserts that what was counted before a stop is not made again.</summary>
    public async Task ResumesWithQuietCounts(Func<Dbp> resume, long framesKept)
    {
        var (first, vectors) = (Results.Rows[0], Results.VectorsAt(LongSnrDb));
        await EndsWithQuietCounts(resume());
        Assert.Equal(first, Results.Rows[0]);
        Assert.InRange(framesKept, 1, LongFrames - 1);
        Assert.Equal((LongFrames - framesKept) * FrameSymbols, Results.VectorsAt(LongSnrDb) - vectors);
    }

    public void Dispose()
    {
        _started.ForEach(dbp => dbp.Dispose());
        _folder.Dispose();
    }

    private static async Task<string[]> RunQuietly(int clusters)
    {
        using var quiet = new PacedRun(clusters);
        (await quiet.Start(Run("--mode", "local", "--set", "link={}")).Finish()).Succeeded();
        Assert.Equal(["errors", "max_frames"], quiet.Results.Rows.Select(row => row["stop"]));
        return quiet.Results.Counts;
    }

    private T Keep<T>(T dbp)
        where T : Dbp
    {
        _started.Add(dbp);
        return dbp;
    }
}
