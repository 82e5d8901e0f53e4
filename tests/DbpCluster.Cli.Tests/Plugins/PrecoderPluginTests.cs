using DbpCluster.Testing;
using MathNet.Numerics;
using static DbpCluster.Cli.Tests.Plugins.PluginFolder;

namespace DbpCluster.Cli.Tests.Plugins;

/// <summary>Precoders as plug-ins, against the built-in ones.</summary>
public sealed class PrecoderPluginTests : IDisposable
{
    private const string Bytes = "payload_bytes_per_vector";
    private const string Down = "--set direction=downlink";
    private const string Zf = "{precoder:~zf,exchange:~gram}";

    // Only the cluster whose number follows transmits.
    private const string Hasty =
        "def cluster(self, local, down): return dbp.Transmit(np.ones((16, local.H.shape[1], 16))) "
        + "if local.index == self._hasty else {}\n_hasty = ";

    private readonly PluginFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableTheory]
    [InlineData("sum", "cluster", "--set topology=chain")]
    [InlineData("sum", "local", "--set channel.coherence=7 --set frame_symbols=250 --set csi=pilots --set topology=tree")]
    [InlineData("sum", "local", "--set carrier={prbs:~2,csi_block:~5x6} --set channel={model:~tdl,speed_kmh:~30} "
        + "--set users=2 --set layers=2 --set csi_age=1ms")]
    [InlineData("gather", "local", "--set channel.coherence=1")]
    public async Task Zero_forcing_has_the_built_in_errors_and_bytes(string combine, string mode, string keys)
    {
        Write($"combine = '{combine}'");

        var rows = await _folder.Rows($"--plugin mine.py {Down} --set precoders=[{Zf},mine] {keys}", mode);

        AssertSameErrors(rows[0], rows[1]);
        Assert.Equal(Number(rows[0], "calibration"), Number(rows[1], "calibration"), 1e-3);
        Assert.Equal(Number(rows[0], Bytes), Number(rows[1], Bytes), 1e-6);
    }

    // Only the first cluster transmits anything, so the errors are those of its antennas alone.
    [SkippableFact]
    public async Task A_daisy_chain_passes_on_what_is_lacking_and_then_transmits()
    {
        Write("""
            combine = "sequential"
            def fusion(self, site, up): return {"s": site.symbols} if up is None else {}
            def cluster(self, local, down):
                if local.round == 1:
                    assert not local.below
                    return dbp.Transmit(self.x)
                lacking = local.below[local.index - 1]["lacking"] if local.below else down["s"]
                Ht = local.H.swapaxes(1, 2)
                self.x = np.linalg.pinv(Ht) @ lacking * (local.index == 0)
                return {"lacking": lacking - Ht @ self.x}
            """);

        var chain = Assert.Single(await _folder.Rows($"--plugin mine.py {Down} --set precoders=mine --set topology=chain"));
        var alone = Assert.Single(await _folder.Rows($"{Down} --set precoders=zf --set antennas=8 --set clusters=1"));

        AssertSameErrors(alone, chain);
        Assert.Equal(Clusters * 2 * 8 * Users, Number(chain, Bytes));
    }

    [SkippableFact]
    public async Task Admm_has_the_counts_of_the_papers_algorithm_at_each_of_five_iterations()
    {
        File.Copy(Repository.PathOf("tests", "Reference", "admm_precoder.py"), _folder.PathOf("paper.py"));

        var rows = await _folder.Rows(
            $"--plugin paper.py {Down} --set precoders=[admm,paper-admm] --set topology=chain "
            + "--sweep precoders.*.iterations=1,2,3,4,5");

        var (own, paper) = (rows.FindAll(row => row["detector"] == "admm"), rows.FindAll(row => row["detector"] != "admm"));
        Assert.All(own.Zip(paper), pair => AssertSameErrors(pair.Second, pair.First));
        Assert.All(own.Zip(paper),
            pair => Assert.Equal(Number(pair.Second, "bits_per_vector"), Number(pair.First, "bits_per_vector"), 1e-3));
        Assert.Equal(5, own.DistinctBy(row => row["uncoded_bit_errors"]).Count());

        // The labels, and then 2K reals each way for each further iteration.
        Assert.Equal(Enumerable.Range(0, 5).Select(further => Clusters * ((Users * 4 / 8.0) + (further * 2 * 8 * Users))),
            own.Select(row => Number(row, Bytes)));
    }

    [SkippableFact]
    public async Task The_iterative_example_is_calibrated_and_removes_the_interference()
    {
        var rows = await _folder.Rows(
            $"--plugin richardson.py {Down} --set precoders=richardson --set snr_db=20 --sweep precoders.*.iterations=1,8");

        Assert.All(rows, row => Assert.Equal(1, Number(row, "calibration"), 0.05));
        Assert.True(Number(rows[1], "uncoded_bit_errors") < Number(rows[0], "uncoded_bit_errors") / 4);
    }

    // Pilots have less energy than data, so they alone would give this precoder K times the power, and the wrong gains.
    [SkippableFact]
    public async Task A_precoder_that_normalizes_by_its_data_keeps_its_power_and_its_gains()
    {
        Write("""
            def fusion(self, site, up):
                return {name: z / np.linalg.norm(z, axis=(1, 2), keepdims=True) for name, z in super().fusion(site, up).items()}
            """);

        var rows = await _folder.Rows($"--plugin mine.py {Down} --set precoders=[{Zf},mine]");

        AssertSameErrors(rows[0], rows[1]);
    }

    [SkippableTheory]
    [InlineData("np.sign(x.real) + 1j * np.sign(x.imag)", "f32")]
    [InlineData("x", "bfp5")]
    public async Task The_users_allow_for_distortion_and_for_rounding(string samples, string format)
    {
        Write($"def shape(self, x): return {samples}");

        var rows = await _folder.Rows(
            $"--plugin mine.py {Down} --set precoders=[{{precoder:~mine,format:~{format}}}] --set snr_db=30 "
            + "--set antennas=48 --set clusters=3");

        Assert.Equal(1, Number(rows[0], "calibration"), 0.15);
    }

    // With one user and almost no noise, 16QAM through a constant envelope keeps only its phase. Then the inner points land
    // beyond the threshold on both axes, and all others are right: one bit in eight is wrong.
    [SkippableTheory]
    [InlineData(1)]
    [InlineData(16)]
    public async Task A_constant_envelope_carries_no_amplitude_however_short_its_block(int coherence)
    {
        Write("def shape(self, x): return x / abs(x)");

        var rows = await _folder.Rows(
            $"--plugin mine.py {Down} --set precoders=mine --set users=1 --set snr_db=40 "
            + $"--set channel.coherence={coherence} --frames 4");

        Assert.Equal(1 / 8.0, Number(rows[0], "uncoded_ber"), 0.02);
    }

    // The step is about the data's RMS. A unit vector's samples are four times smaller, and would mostly round to 0.
    [SkippableFact]
    public async Task A_fixed_quantizer_is_judged_at_the_datas_power()
    {
        Write("def shape(self, x): return np.round(x / 0.035) * 0.035");

        var rows = await _folder.Rows(
            $"--plugin mine.py {Down} --set precoders=mine --set antennas=120 --set clusters=3 --set users=16 "
            + "--set snr_db=25 --frames 3");

        // Each of 120 antennas adds the error Δ²/6 to a symbol of power 1, and the noise adds N0/(N − K).
        var sinr = 1 / ((120 * 0.035 * 0.035 / 6) + (16 / Math.Pow(10, 2.5) / 104));
        Assert.InRange(Number(rows[0], "uncoded_ber") / (0.375 * SpecialFunctions.Erfc(Math.Sqrt(sinr / 10))), 0.7, 1.6);
    }

    [SkippableTheory]
    [InlineData("def shape(self, x): return 1 / 0", "star", "mine in cluster-", "ZeroDivisionError")]
    [InlineData("def shape(self, x): return x[0]", "star", "the array 'x'", "(blocks, antennas, vectors)")]
    [InlineData("def shape(self, x): return x * np.nan", "star", "the array 'x'", "NaN")]
    [InlineData("def shape(self, x): return x.reshape(16, -1, 16)", "star", "of the pilots, with 4 vectors per block", "'x'")]
    [InlineData("def cluster(self, local, down): return local.y", "star", "mine in cluster-", "no attribute 'y'")]
    [InlineData("def cluster(self, local, down): return local.H", "star", "returned a ndarray", "or dbp.Transmit")]
    [InlineData("def fusion(self, site, up): return dbp.Beliefs(0, 1)", "star", "returned a Beliefs", "a dict of arrays.")]
    [InlineData(Hasty + "0", "star", "mine", "All must transmit in the same round")]
    [InlineData(Hasty + "0", "chain", "mine in cluster-1", "All must transmit in the same round")]
    [InlineData(Hasty + "2", "chain", "mine in cluster-2", "All must transmit in the same round")]
    public async Task A_fault_ends_the_run_with_its_cause_and_keeps_the_finished_rows(
        string members, string topology, string where, string what)
    {
        Write(members);

        var run = await _folder.Run(
            $"run s.yaml --mode local --out out --plugin mine.py {Down} --set precoders=[mrt,mine] --set topology={topology}");

        Assert.True(run.Status == 1, run.Errors);
        Assert.All([where, what], words => Assert.Contains(words, run.Errors));
        Assert.Equal("6", _folder.Results.Rows[0]["frames"]);
    }

    [SkippableFact]
    public async Task A_precoder_among_the_receivers_is_told_its_place()
    {
        (await _folder.Run("run s.yaml --plugin richardson.py --set receivers=richardson"))
            .Refused("is a precoder", "direction: downlink");
        (await _folder.Run($"run s.yaml {Down} --set precoders=richardson")).Refused("richardson", "--plugin");
    }

    /// <summary>Writes mine.py: the precoder <c>mine</c>, which is zero forcing with these lines in its class.</summary>
    private void Write(string members) => File.WriteAllText(
        _folder.PathOf("mine.py"),
        $$"""
        import numpy as np
        import dbpcluster as dbp
        class Zf(dbp.Precoder):
            combine = "sum"
            def shape(self, x): return x
            def fusion(self, site, up):
                gram = up and (up["gram"] if self.combine == "sum" else sum(one["gram"] for one in up))
                return {} if up is None else {"z": np.linalg.solve(gram, site.symbols)}
            def cluster(self, local, down):
                if local.round == 0:
                    return {"gram": dbp.Hermitian(local.H.swapaxes(1, 2) @ local.H.conj())}
                return dbp.Transmit(self.shape(local.H.conj() @ down["z"]))
        class Mine(Zf):
            name = "mine"
            {{members.Replace("\n", "\n    ", StringComparison.Ordinal)}}

        """);
}
