using System.Text.Json.Nodes;
using DbpCluster.Cli.Tests.Cluster;
using static DbpCluster.Cli.Tests.Plugins.PluginFolder;

namespace DbpCluster.Cli.Tests.Plugins;

/// <summary>A plug-in with resume, lost nodes, the planner and the offline commands.</summary>
public sealed class PluginCommandTests : IDisposable
{
    private readonly PluginFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableFact]
    public async Task A_resumed_sweep_of_an_option_has_the_counts_of_a_fresh_one()
    {
        const string Options = "--plugin gram_mmse.py --set receivers=my-mmse --sweep receivers.*.options.loading=";
        var rows = await _folder.Rows($"{Options}[1,30]");
        var fresh = _folder.Results.Counts;
        Assert.True(Number(rows[1], "uncoded_bit_errors") > Number(rows[0], "uncoded_bit_errors"));

        await _folder.Rows($"{Options}[1] --frames 2");
        (await _folder.Run($"run s.yaml --mode local --out out --resume {Options}[1,30]")).Succeeded();
        Assert.Equal(fresh, _folder.Results.Counts);
    }

    [SkippableFact]
    public async Task An_option_with_a_built_in_name_is_set_and_swept_with_the_built_in_one()
    {
        const string Both = "--plugin cg.py --set receivers=[cg,my-cg]";
        var rows = await _folder.Rows($"{Both} --sweep receivers.*.iterations=[1,2]");
        var own = rows.FindAll(row => row["detector"] == "my-cg");
        Assert.Equal(["{iterations: 1}", "{iterations: 2}"], own.Select(row => row["options"]));
        Assert.All(own.Zip(rows.Except(own)), pair => AssertSameErrors(pair.Second, pair.First));

        rows = await _folder.Rows($"{Both} --set receivers.*.iterations=2");
        Assert.Equal(("2", "{iterations: 2}"), (rows[0]["iterations"], rows[1]["options"]));

        rows = await _folder.Rows($"{Both} --sweep receivers.*.options.iterations=[3] --sweep receivers.*.iterations=[1]");
        Assert.Equal((2, "1", "{iterations: 3}"), (rows.Count, rows[0]["iterations"], rows[1]["options"]));
    }

    [SkippableFact]
    public async Task A_constructor_gets_its_options_and_cannot_undo_them()
    {
        const string Options = "--plugin mine.py --set receivers=[{detector:~mine,options:~{loading:~30,rank:~2}}]";
        _folder.WriteMine("rank: int\ndef __init__(self, loading=1.0, rank=0): assert (loading, rank) == (30, 2)");
        Assert.Single(await _folder.Rows(Options));

        _folder.WriteMine("rank: int\ndef __init__(self): self.loading = 1.0");
        var run = await _folder.Run($"run s.yaml --mode local {Options}");
        Assert.Equal(1, run.Status);
        Assert.Contains("changed the option loading from 30.0 to 1.0", run.Errors);
    }

    [SkippableFact]
    public async Task A_node_that_is_killed_between_rounds_is_replaced_and_the_counts_stay()
    {
        const string Options = "--plugin cg.py --set receivers=my-cg --set clusters=2 --set topology=chain --frames 40";
        await _folder.Rows(Options);
        var (quiet, paced) = (_folder.Results.Counts, new RunOnDisk(_folder.PathOf("paced")));
        var run = _folder.Start($"run s.yaml --out paced --set link.rate=3Mbit {Options}");
        await run.Until(() => paced.VectorsAt(2) > 0, "begin");
        Processes.Kill(run.Antennas()[0]);

        (await run.Finish()).Succeeded();
        Assert.Equal(1, paced.NodesThat("lost"));
        Assert.Equal(quiet, paced.Counts);
    }

    [SkippableFact]
    public async Task The_planner_measures_it_in_each_format_and_passes_over_one_in_which_it_fails()
    {
        _folder.WriteMine("""
            def fusion(self, site, up):
                return super().fusion(site, up) if np.unique(up["matched"].real).size > 100 else 1 / 0
            """);
        var run = await _folder.Run(
            "plan s.yaml --set code=none --set clusters=1 --ber 5e-2 --frames 4 --topologies star "
            + "--plugin mine.py --json --out plan");
        var own = JsonNode.Parse(run.Succeeded().Output)!["candidates"]!.AsArray()
            .Where(one => (string?)one!["detector"] == "mine").ToDictionary(one => (string)one!["format"]!, one => one!);
        Assert.Equal(GramBytes * 8 * 35.616e6 / 1e9, (double)own["f32"]["busiest_link_gbit_per_s"]!, 1e-3);
        Assert.Equal("failed", (string?)own["bfp4"]["outcome"]);
        Assert.Contains("ZeroDivisionError", run.Errors);
    }

    [SkippableTheory]
    [InlineData("--detector mmse --exchange gram --format bfp6", "{detector:~mmse,exchange:~gram,format:~bfp6}", "")]
    [InlineData("--format f16", "{detector:~ep,format:~f16}", "--llr llr")]
    [InlineData("--detector my-mmse --options {loading:~2}", "{detector:~my-mmse,options:~{loading:~2}}", "")]
    public async Task Detect_then_score_counts_what_a_run_counts(string options, string receiver, string scored)
    {
        var plugin = options.Contains("my-", StringComparison.Ordinal) ? "--plugin gram_mmse.py" : "";
        var rows = await _folder.Rows($"--set channel.coherence=1 --set receivers=[{receiver}] {plugin}");
        (await _folder.Run("frames s.yaml --set channel.coherence=1 --out f.npz")).Succeeded();
        (await _folder.Run($"detect f.npz --modulation 16qam --clusters 8,6,4 --out d.npz {options} {plugin}")).Succeeded();
        (await _folder.Run($"score f.npz d.npz --out scored {scored}")).Succeeded();
        AssertSameErrors(rows[0], Assert.Single(new RunOnDisk(_folder.PathOf("scored")).Rows));
    }

    [Fact]
    public async Task Score_takes_llrs_where_a_file_has_no_means_and_names_a_wrong_shape()
    {
        (await _folder.Run("frames s.yaml --frames 1 --out f.npz")).Succeeded();
        var bits = UserFiles.Load(_folder.PathOf("f.npz"), "bits");

        // Right and certain, but for one weak and wrong bit in each of the first 9 vectors.
        var llr = new UserArray(
            "llr", bits.Shape, at => (1 - (2 * bits.At(at).Real)) * (at is [< 9, 0, 0] ? -0.1 : double.PositiveInfinity));
        UserFiles.Save(_folder.PathOf("llr.npz"), llr);
        (await _folder.Run("score f.npz llr.npz --out out")).Succeeded();
        Assert.Equal(("9", "0"), (_folder.Results.Rows[0]["uncoded_bit_errors"], _folder.Results.Rows[0]["bit_errors"]));

        UserFiles.Save(_folder.PathOf("flipped.npz"), llr with { Name = "L", At = at => -llr.At(at) });
        (await _folder.Run("score f.npz flipped.npz --out flipped")).Refused("--llr");
        var flipped = (await _folder.Run("score f.npz flipped.npz --llr L --out flipped")).Succeeded();
        Assert.Contains("a sign is flipped", flipped.Output.ReplaceLineEndings(" "));

        UserFiles.Save(_folder.PathOf("short.npz"), llr with { Shape = [256, Users, 3] });
        (await _folder.Run("score f.npz short.npz --out short")).Refused("llr", "256");
    }
}
