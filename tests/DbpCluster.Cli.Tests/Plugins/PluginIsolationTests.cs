using System.Security.Cryptography;
using static DbpCluster.Cli.Tests.Plugins.PluginFolder;

namespace DbpCluster.Cli.Tests.Plugins;

/// <summary>What a side can see, and which code a node runs.</summary>
public sealed class PluginIsolationTests : IDisposable
{
    private readonly PluginFolder _folder = new();

    private string Mine => _folder.PathOf("mine.py");

    public void Dispose() => _folder.Dispose();

    // With one thread in local mode all sides share a process, which is the hardest case.
    [SkippableFact]
    public async Task A_half_has_only_its_own_data_and_shares_neither_instance_nor_class_nor_memory()
    {
        _folder.WriteMine("""
            roles = set()

            def cluster(self, local, down):
                Mine.roles.add(local.index)
                assert Mine.roles == {local.index} and set(vars(self)) == {"loading"} | ({"own"} if local.round else set())
                names = "H below constellation index noise_var prior rng round served y".split()
                assert [n for n in dir(local) if n[0] != "_"] == names
                assert local.H.shape[1] == local.y.shape[1] == [8, 6, 4][local.index]
                assert local.H.base is None and local.y.base is None and local.H.dtype == local.y.dtype == np.complex64
                assert (down is None) == (local.round == 0)
                if down is not None:
                    assert (down["ones"] == 1).all()
                    down["ones"][:] = 7
                self.own = True
                return super().cluster(local, down)

            def fusion(self, site, up):
                assert not Mine.roles and not hasattr(self, "own") and site.clusters == (8, 6, 4)
                assert not [n for n in dir(site) if n[0] != "_" and np.size(getattr(site, n)) > 16]
                if site.round == 0:
                    self.ones = np.ones(site.blocks, np.float32)
                    return {"ones": self.ones}
                assert (self.ones == 1).all()
                return super().fusion(site, up)
            """);
        var rows = await _folder.Rows("--plugin mine.py --threads 1 --set receivers=[{detector:~mmse,exchange:~gram},mine]");
        AssertSameErrors(rows[0], rows[1]);
    }

    [SkippableFact]
    public async Task No_scenario_or_folder_loads_code_and_another_file_is_not_resumed()
    {
        _folder.WriteMine("open('loaded', 'w').close()");
        await _folder.Rows("--plugin mine.py --set receivers=mine");
        var (counts, hash) = (_folder.Results.Counts, (string)_folder.Results.Record["plugins"]![0]!["sha256"]!);
        Assert.Equal(Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(Mine))), hash);
        File.Delete(_folder.PathOf("loaded"));

        (await _folder.Run("run s.yaml --mode local --set receivers=mine")).Refused("mine", "--plugin");
        (await _folder.Run("run out/scenario.yaml --mode local --out out --resume")).Refused("mine", "--plugin");
        foreach (var reading in new[] { "report out --out again.html", "plot out --out plot.svg", "traffic out" })
        {
            (await _folder.Run(reading)).Succeeded();
        }

        Assert.Contains("mine.py", File.ReadAllText(_folder.PathOf("again.html")));
        Assert.False(File.Exists(_folder.PathOf("loaded")));

        File.AppendAllText(Mine, "# edited\n");
        (await _folder.Run("run s.yaml --mode local --set receivers=mine --out out --resume --plugin mine.py"))
            .Refused("mine.py", hash[..12]);
        Assert.Equal(counts, _folder.Results.Counts);
    }

    [SkippableFact]
    public async Task A_node_with_another_file_or_none_is_refused_by_name_and_the_run_goes_on()
    {
        _folder.WriteMine("");
        Directory.CreateDirectory(_folder.PathOf("other"));
        File.WriteAllText(_folder.PathOf("other", "mine.py"), File.ReadAllText(_folder.PathOf("gram_mmse.py")));
        var fusion = _folder.Start(
            "fusion s.yaml --set clusters=1 --set receivers=mine --out out --listen 127.0.0.1:0 --plugin mine.py");
        var antenna = $"antenna --fusion {await fusion.WordAfter("Fusion is at ")}";

        var (differs, lacks) = (_folder.Start($"{antenna} --plugin other/mine.py"), _folder.Start(antenna));
        Assert.Equal((1, 1), ((await differs.Finish()).Status, (await lacks.Finish()).Status));
        Assert.Matches("its plug-in mine.py .* differs from fusion's mine.py", differs.Errors);
        Assert.Matches("lacks fusion's plug-in mine.py .* --plugin", lacks.Errors);
        await fusion.Says("differs from fusion's mine.py");

        (await _folder.Run($"{antenna} --plugin mine.py")).Succeeded();
        (await fusion.Finish()).Succeeded();
        Assert.Equal("6", Assert.Single(_folder.Results.Rows)["frames"]);
    }
}
