using DbpCluster.Testing;

namespace DbpCluster.Cli.Tests.Cluster;

/// <summary>A small run on slow links, so that it is still going when a fault comes, however fast the machine.</summary>
internal sealed class PacedRun : IDisposable
{
    public const double LongSnrDb = 3;
    public const int LongFrames = 54;
    public const int FrameSymbols = 256;

    // The first point ends at once on its errors. The second takes eight seconds of link time.
    private static readonly string Scenario = $$"""
        {antennas: 24, users: 4, clusters: 2, frame_symbols: {{FrameSymbols}}, snr_db: [-8, {{LongSnrDb}}], link: {rate: 8Mbit},
         stop: {block_errors: 16, min_frames: 4, max_frames: {{LongFrames}} } }
        """;

    private static readonly Lazy<Task<string[]>> QuietCounts = new(RunQuietly);

    private readonly TempFolder _folder = new();
    private readonly List<Dbp> _started = [];

    public PacedRun()
    {
        _folder.Write("paced.yaml", Scenario);
        Results = new RunOnDisk(_folder.PathOf("out"));
    }

    public RunOnDisk Results { get; }

    public Dbp Run(params string[] options) => Start(["run", "paced.yaml", "--out", "out", .. options]);

    public Dbp Fusion(string address, params string[] options) =>
        Start(["fusion", "paced.yaml", "--out", "out", "--listen", address, .. options]);

    public Dbp Antenna(string fusion, params string[] options) => Start(["antenna", "--fusion", fusion, .. options]);

    /// <summary>Starts fusion on a free port, and its antenna nodes, each as a user would.</summary>
    public async Task<(Dbp Fusion, string Address, Dbp[] Antennas)> ByHand()
    {
        var fusion = Fusion("127.0.0.1:0");
        var address = await fusion.WordAfter("Fusion is at ");
        return (fusion, address, [Antenna(address), Antenna(address)]);
    }

    /// <summary>Waits until the first point is finished and the second has a checkpoint.</summary>
    public Task Midway(Dbp fusion) => fusion.Until(() => (double?)Results.Checkpoint?["snr_db"] == LongSnrDb, "get midway");

    public async Task EndsWithQuietCounts(Dbp fusion)
    {
        (await fusion.Finish()).Succeeded();
        Assert.Equal(await QuietCounts.Value, Results.Counts);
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

    private static async Task<string[]> RunQuietly()
    {
        using var quiet = new PacedRun();
        (await quiet.Run("--mode", "local", "--set", "link={}").Finish()).Succeeded();
        Assert.Equal(["errors", "max_frames"], quiet.Results.Rows.Select(row => row["stop"]));
        return quiet.Results.Counts;
    }

    private Dbp Start(string[] arguments)
    {
        _started.Add(Dbp.StartPaced(_folder.Root, arguments));
        return _started[^1];
    }
}
