using System.Globalization;
using DbpCluster.Cli.Tests.Cluster;
using DbpCluster.Reporting.Folders;
using DbpCluster.Testing;

namespace DbpCluster.Cli.Tests.Plugins;

/// <summary>A researcher's folder: the manual's examples, and a small scenario in s.yaml.</summary>
internal sealed class PluginFolder : IDisposable
{
    public const int Users = 4, Coherence = 16, Clusters = 3;

    /// <summary>The bytes for a vector of one message of the Gram examples: a whole Gram matrix a block, and Hᴴy.</summary>
    public const double GramBytes = 8 * ((Users * Users / (double)Coherence) + Users);

    private const string Small = "antennas: 18\nusers: 4\nclusters: [8, 6, 4]\nsnr_db: 2\nstop: {min_frames: 6, max_frames: 6}\n";

    private readonly TempFolder _folder = new();
    private readonly List<Dbp> _started = [];

    public PluginFolder()
    {
        _folder.Write("s.yaml", Small);
        foreach (var example in Directory.GetFiles(Repository.PathOf("docs", "examples"), "*.py"))
        {
            File.Copy(example, PathOf(Path.GetFileName(example)));
        }
    }

    public static string[] Pythons => Repository.Pythons("NumPy");

    public string Root => _folder.Root;

    public RunOnDisk Results => new(PathOf("out"));

    public static double Number(Dictionary<string, string> row, string column) =>
        double.Parse(row[column], CultureInfo.InvariantCulture);

    /// <summary>Asserts that two receivers made the same errors but for rounding, and enough of them to tell.</summary>
    public static void AssertSameErrors(Dictionary<string, string> expected, Dictionary<string, string> actual)
    {
        Assert.InRange(Number(expected, "uncoded_bit_errors"), 500, 0.3 * Number(expected, "uncoded_bits"));
        Assert.All(["uncoded_bit_errors", "bit_errors"], column =>
            Assert.Equal(Number(expected, column), Number(actual, column), 0.002 * Number(expected, column)));
    }

    public string PathOf(params string[] names) => _folder.PathOf(names);

    /// <summary>For each point of a receiver, the bytes per vector that each link carried towards fusion.</summary>
    public IEnumerable<double[]> UpBytes(string receiver) =>
        from point in StoredRun.Open(PathOf("out")).Points
        where point.Receiver == receiver
        select point.Links.Select(link => (double)link.UpPayload / point.Vectors).ToArray();

    /// <summary>Writes mine.py: the detector <c>mine</c>, which is the Gram example with these lines in its class.</summary>
    public void WriteMine(string members) => _folder.Write(
        "mine.py",
        $"""
        import ctypes, os, subprocess, sys, time
        import numpy as np
        import dbpcluster as dbp
        from gram_mmse import GramMmse

        class Mine(GramMmse):
            name = "mine"
            {members.Replace("\n", "\n    ", StringComparison.Ordinal)}

        """);

    /// <summary>Runs a command line whose words are split at spaces. A word's own spaces are written as ~.</summary>
    public Task<Finished> Run(string line) => Dbp.Run(Root, Words(line));

    /// <summary>Runs s.yaml into the folder out, and returns its rows.</summary>
    public async Task<List<Dictionary<string, string>>> Rows(string options, string mode = "local")
    {
        (await Run($"run s.yaml --mode {mode} --out out --force {options}")).Succeeded();
        return Results.Rows;
    }

    public Dbp Start(string line) => Keep(new InProcessDbp(Root, Words(line)));

    public DbpProcess StartProcess(string line) => Keep(new DbpProcess(Root, Words(line)));

    public void Dispose()
    {
        _started.ForEach(dbp => dbp.Dispose());
        _folder.Dispose();
    }

    private T Keep<T>(T dbp)
        where T : Dbp
    {
        _started.Add(dbp);
        return dbp;
    }

    private static string[] Words(string line) =>
    [
        .. line.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(word => word.Replace('~', ' '))
            .Select(word => word.EndsWith(".dll", StringComparison.Ordinal) ? InBuild(word) : word),
        .. line.Contains(".py", StringComparison.Ordinal) && !line.Contains("--python", StringComparison.Ordinal)
            ? new[] { "--python", Pythons[^1] }
            : [],
    ];

    private static string InBuild(string name) => Path.Combine(AppContext.BaseDirectory, name) is var path && File.Exists(path)
        ? path
        : name;
}
