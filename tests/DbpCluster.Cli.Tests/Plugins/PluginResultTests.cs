using System.Numerics;
using DbpCluster.Phy.Plugins;
using DbpCluster.Testing;
using static DbpCluster.Cli.Tests.Plugins.PluginFolder;

namespace DbpCluster.Cli.Tests.Plugins;

/// <summary>Plug-ins that draw random numbers, erase beliefs, or are wrong.</summary>
public sealed class PluginResultTests : IDisposable
{
    private const string Mine = "--plugin mine.py --set receivers=mine";

    private readonly PluginFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    // Two clusters add noise of N0 to each of their antennas, so zero forcing has the textbook's rate at 3 dB less.
    [SkippableTheory]
    [InlineData("local.rng")]
    [InlineData("np.random")]
    public async Task Random_numbers_repeat_whatever_the_threads_and_are_independent(string source)
    {
        _folder.WriteMine($"""
            loading = 1e-6

            def cluster(self, local, down):
                local.y += {source}.normal(size=(*local.y.shape, 2)) @ [1, 1j] * np.sqrt(local.noise_var / 2)
                return super().cluster(local, down)
            """);
        var options = $"{Mine} --set clusters=2 --set modulation=qpsk --set code=none --set channel.coherence=1 --frames 40";
        var row = (await _folder.Rows($"{options} --threads 1"))[0];
        var counts = _folder.Results.Counts;
        await _folder.Rows($"{options} --threads 3");

        Assert.Equal(counts, _folder.Results.Counts);
        Assert.Equal(1, Number(row, "ber") / Textbook.ZeroForcingBer(18, Users, 2 - (10 * Math.Log10(2))), 0.05);
    }

    [SkippableFact]
    public async Task No_two_sides_frames_or_seeds_share_their_random_numbers()
    {
        _folder.WriteMine("""
            def cluster(self, local, down):
                print("drew", local.rng.random(), np.random.random())
                return super().cluster(local, down)

            def fusion(self, site, up):
                print("drew", site.rng.random(), np.random.random())
                return super().fusion(site, up)
            """);
        var run = (await _folder.Run($"run s.yaml --mode local --out out {Mine} --sweep seed=[1,2]")).Succeeded();
        var draws = run.Errors.Split('\n').Select(line => line.Split("drew ")).Where(parts => parts.Length == 2)
            .SelectMany(parts => parts[1].Split(' ')).ToList();

        Assert.Equal(2 * 6 * (Clusters + 1) * 2, draws.Count);
        Assert.Distinct(draws);
    }

    // The helper draws only when it is first imported in a process.
    [SkippableFact]
    public async Task What_the_file_draws_as_it_runs_is_the_same_for_every_half()
    {
        File.WriteAllText(_folder.PathOf("helper.py"), "import numpy\nnumpy.random.rand()\n");
        _folder.WriteMine("""
            import helper as _helper
            _sketch = np.float32(np.random.rand())

            def cluster(self, local, down):
                return super().cluster(local, down) | {"sketch": np.full(len(local.H), self._sketch)}

            def fusion(self, site, up):
                assert np.allclose(up["sketch"], len(site.clusters) * self._sketch)
                return super().fusion(site, up)
            """);
        Assert.Equal("6", (await _folder.Rows(Mine))[0]["frames"]);
    }

    [Fact]
    public async Task A_plug_in_in_CSharp_that_guesses_repeats_its_counts_and_is_told_so()
    {
        const string Guesser = "--plugin DbpCluster.Cli.Tests.dll --set receivers=guesser --set snr_db=[10,20,30]";
        await _folder.Rows($"{Guesser} --threads 1");
        var counts = _folder.Results.Counts;
        var rows = await _folder.Rows($"{Guesser} --threads 2");

        Assert.Equal(counts, _folder.Results.Counts);
        Assert.All(rows, row => Assert.Equal(0.5, Number(row, "uncoded_ber"), 0.015));
        Assert.Contains("no better than guessing", _folder.Results.Record["cautions"]!.ToJsonString());
    }

    [SkippableFact]
    public async Task A_missing_conjugate_is_not_told_to_add_higher_snrs()
    {
        _folder.WriteMine("""
            def cluster(self, local, down):
                return super().cluster(local, down) | {"matched": local.H.swapaxes(1, 2) @ local.y}
            """);
        var run = (await _folder.Run($"run s.yaml --mode local --out out {Mine} --set snr_db=[10,20,30]")).Succeeded();

        Assert.Contains("not reached: it does no better than guessing", run.Output);
        Assert.DoesNotContain("higher SNRs", run.Output + File.ReadAllText(_folder.PathOf("out", "report.html")));
    }

    // One of 4 users in 6 frames of 256 vectors.
    [SkippableFact]
    public async Task Erased_beliefs_are_counted_and_named()
    {
        _folder.WriteMine("""
            def fusion(self, site, up):
                beliefs = super().fusion(site, up)
                beliefs.variance[:, 0] = np.inf
                return beliefs
            """);
        Assert.Equal("1536", (await _folder.Rows(Mine))[0]["erased_beliefs"]);
        Assert.Contains("1,536 of 6,144 beliefs were erased", _folder.Results.Record["cautions"]!.ToJsonString());
    }
}

/// <summary>Gives each symbol a random belief.</summary>
public sealed class Guesser : IDetectorPlugin
{
    public string Name => "guesser";

    public Message Cluster(ClusterInput local, Message? down) =>
        new Message().Add("none", new double[local.Blocks], local.Blocks);

    public Reply Fusion(FusionInput site, IReadOnlyList<Message> up) => Reply.Beliefs(
        [.. Enumerable.Range(0, site.Blocks * site.Users * site.Vectors)
            .Select(_ => Complex.FromPolarCoordinates(0.9, 2 * Math.PI * site.Random.NextDouble()))],
        [1.8]);
}
