using static DbpCluster.Cli.Tests.Plugins.PluginFolder;

namespace DbpCluster.Cli.Tests.Plugins;

/// <summary>Plug-ins that compute at a relay, Hermitian arrays, and arrays with formats of their own.</summary>
public sealed class RelayPluginTests : IDisposable
{
    private const string Bytes = "payload_bytes_per_vector";
    private const string Gram = "{detector:~mmse,exchange:~gram}";

    // An estimate for each vector, and K² reals for each block.
    private const double RlsBytes = 4 * ((2 * Users) + (Users * Users / (double)Coherence));

    private readonly PluginFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableFact]
    public async Task Rls_has_the_counts_of_mmse_and_each_link_carries_one_message()
    {
        var rows = await _folder.Rows(
            $"--plugin rls.py --set receivers=[{Gram},rls] --set clusters=[6,5,4,3] --sweep topology=chain,tree");

        var own = rows.FindAll(row => row["exchange"] == "sequential");
        Assert.Equal(2, own.Count);
        Assert.All(own, row => AssertSameErrors(rows.Find(other => other["exchange"] == "gram")!, row));
        Assert.All(own, row => Assert.Equal(1, Number(row, "calibration"), 0.05));
        Assert.All(_folder.UpBytes("rls"), links => Assert.Equal([RlsBytes, RlsBytes, RlsBytes, RlsBytes], links));
    }

    // In the tree, 0 sends to 3, 1 and 2 send to 4, and 3 and 4 send to fusion.
    [SkippableTheory]
    [InlineData("chain", "cluster", "[[], [0], [1], [2], [3]]", 1, "1 2 3 4 5")]
    [InlineData("tree", "local", "[[], [], [], [0], [1, 2]]", 2, "1 1 1 2 3")]
    public async Task A_message_that_grows_on_its_way_is_booked_link_by_link(
        string topology, string mode, string children, int atFusion, string sizes)
    {
        _folder.WriteMine($$"""
            combine = "sequential"
            def cluster(self, local, down):
                assert list(local.below) == {{children}}[local.index]
                assert all(one["path"][0, -1] == child for child, one in local.below.items())
                own = np.full((len(local.H), 1), local.index)
                return {"path": np.hstack([*(one["path"] for one in local.below.values()), own])}
            def fusion(self, site, up):
                assert len(up) == {{atFusion}} and sum(one["path"].shape[1] for one in up) == 5
                return dbp.Beliefs(0, 1)
            """);

        await _folder.Rows($"--plugin mine.py --set receivers=mine --set clusters=5 --set topology={topology}", mode);

        Assert.Equal(sizes.Split(' ').Select(size => 4.0 * int.Parse(size) / Coherence), Assert.Single(_folder.UpBytes("mine")));
    }

    [SkippableFact]
    public async Task A_hermitian_array_arrives_whole_and_keeps_its_own_format()
    {
        _folder.WriteMine("""
            formats = {"exact": "f32"}
            def cluster(self, local, down):
                self.own = np.tile(self.matrix(), (len(local.H), 1, 1))
                return super().cluster(local, down) | {"exact": dbp.Hermitian(self.own), "short": dbp.Hermitian(self.own)}
            def matrix(self):
                upper = np.triu(np.arange(16).reshape(4, 4) * (0.11 + 0.07j), 1)
                return upper + upper.conj().T + 1e4 * np.eye(4)
            def fusion(self, site, up):
                np.testing.assert_allclose(up["exact"][-1], 3 * self.matrix(), rtol=1e-6)
                np.testing.assert_allclose(up["short"][-1], 3 * self.matrix(), rtol=0.05)
                assert abs(up["short"] - up["exact"]).max() > 1e-3
                return super().fusion(site, up)
            """);

        Assert.Single(await _folder.Rows("--plugin mine.py --set receivers=[{detector:~mine,format:~bfp8}]"));
    }

    [SkippableFact]
    public async Task Each_array_is_billed_in_its_own_format()
    {
        var row = Assert.Single(
            await _folder.Rows("--plugin rls.py --set topology=chain --set receivers=[{detector:~rls,format:~f16}]"));

        // Each user's estimates have one exponent in a frame.
        Assert.Equal(Clusters * (RlsBytes - (2 * 2 * Users) + (Users / 256.0)), Number(row, Bytes));
    }

    [SkippableTheory]
    [InlineData("", "dbp.Hermitian(local.H.swapaxes(1, 2) @ local.H)", "Is a conjugate missing?")]
    [InlineData("", "dbp.Hermitian(local.y[:, :3])", "must be (blocks, ..., K, K)")]
    [InlineData("formats = {'gram': 'fp8'}", "local.H[:, 0]", "the format of the array 'gram' is 'fp8'")]
    [InlineData("formats = {'garm': 'f32'}", "local.H[:, 0]", "names the array 'garm', but")]
    [InlineData("formats = 'f32'", "local.H[:, 0]", "must be a dict such as")]
    public async Task A_wrong_array_or_format_is_named(string formats, string array, string what)
    {
        _folder.WriteMine($"{formats}\ndef cluster(self, local, down): return {{'gram': {array}}}");

        var run = await _folder.Run("run s.yaml --mode local --out out --plugin mine.py --set receivers=mine");

        Assert.NotEqual(0, run.Status);
        Assert.Contains(what, run.Errors);
    }
}
