using static DbpCluster.Cli.Tests.Plugins.PluginFolder;

namespace DbpCluster.Cli.Tests.Plugins;

/// <summary>The manual's examples against the built-in detectors, and their bytes against their arrays' shapes.</summary>
public sealed class PluginCountTests : IDisposable
{
    private const string Bytes = "payload_bytes_per_vector";
    private const string Gram = "{detector:~mmse,exchange:~gram}";

    private readonly PluginFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableTheory]
    [InlineData("gram_mmse.py", "my-mmse")]
    [InlineData("GramMmse.dll", "cs-mmse")]
    public async Task The_gram_example_has_the_built_in_counts_and_its_own_bytes_in_both_modes(string file, string name)
    {
        var options = $"--plugin {file} --set receivers=[{Gram},{name}]";
        var rows = await _folder.Rows(options);
        var local = _folder.Results.Counts;
        AssertSameErrors(rows[0], rows[1]);
        Assert.Equal(Number(rows[0], "calibration"), Number(rows[1], "calibration"), 1e-3);
        Assert.Equal(Clusters * GramBytes, Number(rows[1], Bytes));

        rows = await _folder.Rows(options, "cluster");
        Assert.Equal(local, _folder.Results.Counts);
        Assert.True(Number(rows[1], "wire_bytes_per_vector") > Clusters * GramBytes);
    }

    // The 24 subcarriers are four blocks of five and a short one, each twice in time. The four streams are two users.
    [SkippableTheory]
    [InlineData("gram_mmse.py", "my-mmse")]
    [InlineData("GramMmse.dll", "cs-mmse")]
    public async Task On_a_carrier_the_gram_example_has_the_built_in_counts_and_sends_a_matrix_a_block(string file, string name)
    {
        var rows = await _folder.Rows(
            $"--plugin {file} --set receivers=[{Gram},{name}] --set carrier={{prbs:~2,csi_block:~5x6}} "
            + "--set channel=tdl --set csi=pilots --set code=ldpc --set mcs=10 --set users=2 --set layers=2");
        AssertSameErrors(rows[0], rows[1]);
        Assert.Equal(Clusters * 8 * ((Users * Users * 10 / 288.0) + Users), Number(rows[1], Bytes), 1e-3);
    }

    [SkippableFact]
    public async Task A_plug_in_gets_whitened_samples_as_a_built_in_detector_does()
    {
        var rows = await _folder.Rows(
            $"--plugin gram_mmse.py --set receivers=[{Gram},my-mmse] --set interference.inr_db=20 --set adc_bits=6");

        AssertSameErrors(rows[0], rows[1]);
        Assert.Equal(1, Number(rows[1], "calibration"), 0.05);
    }

    [SkippableFact]
    public async Task Conjugate_gradients_match_the_built_in_ones_in_every_interpreter()
    {
        foreach (var python in Pythons)
        {
            var rows = await _folder.Rows(
                $"--plugin cg.py --python {python} --set receivers=[cg,my-cg] "
                + "--set receivers.cg.iterations=3 --set receivers.my-cg.options.iterations=3");
            AssertSameErrors(rows[0], rows[1]);

            // Hᴴy, then a direction down and a product up in each iteration. The users' energies go once a block.
            Assert.Equal(Clusters * ((8 * Users * (1 + (2 * 3))) + (4.0 * Users / Coherence)), Number(rows[1], Bytes));
        }
    }

    // A cluster's K strongest directions hold all that it knows, so at that rank nothing is lost.
    [SkippableFact]
    public async Task Fewer_dimensions_cost_fewer_bytes_and_more_errors()
    {
        var rows = await _folder.Rows(
            $"--plugin reduced.py --set receivers=[{Gram},reduced] --sweep receivers.reduced.options.rank=[4,2]");
        var (full, half) = (rows.Single(row => row["options"] is "{rank: 4}"), rows.Single(row => row["options"] is "{rank: 2}"));
        AssertSameErrors(rows[0], full);
        Assert.True(Number(half, "uncoded_bit_errors") > 1.1 * Number(full, "uncoded_bit_errors"));
        Assert.Equal([Clusters * GramBytes, Clusters * GramBytes / 2], [Number(full, Bytes), Number(half, Bytes)]);
    }

    [SkippableTheory]
    [InlineData("chain", "local", 1 + 2 + 3)]
    [InlineData("tree", "cluster", 1 + 1 + 2)]
    public async Task Relays_add_sums_and_pass_on_what_is_gathered(string topology, string mode, int gatheredMessages)
    {
        var rows = await _folder.Rows(
            $"--plugin gram_mmse.py --plugin reduced.py --plugin cg.py --set topology={topology} "
            + $"--set receivers=[{Gram},my-mmse,reduced,cg,my-cg]",
            mode);
        AssertSameErrors(rows[0], rows[1]);
        AssertSameErrors(rows[0], rows[2]);
        AssertSameErrors(rows[3], rows[4]);
        Assert.Equal([Clusters * GramBytes, gatheredMessages * GramBytes], [Number(rows[1], Bytes), Number(rows[2], Bytes)]);
    }

    [SkippableFact]
    public async Task A_format_rounds_the_arrays_and_sets_their_bytes()
    {
        var rows = await _folder.Rows(
            "--plugin gram_mmse.py --set receivers=my-mmse --sweep receivers.*.format=[f32,f16,bfp12,bfp4]");
        var errors = rows.ConvertAll(row => Number(row, "uncoded_bit_errors"));
        Assert.Equal(errors[0], errors[1], 0.01 * errors[0]);
        Assert.Equal(errors[0], errors[2], 0.01 * errors[0]);
        Assert.True(errors[3] > 1.05 * errors[0]);

        // In a frame of 256 vectors a user has 128 reals in one array and 512 in the other. Each of those two runs has an
        // exponent byte in f16, and one for every 24 reals in bfp.
        (int Bits, int Exponents)[] formats = [(32, 0), (16, 2), (12, 6 + 22), (4, 6 + 22)];
        Assert.Equal(
            formats.Select(format => Clusters * ((GramBytes * format.Bits / 32) + (Users * format.Exponents / 256.0))),
            rows.Select(row => Number(row, Bytes)));
    }

    [SkippableFact]
    public async Task In_block_floating_point_a_large_row_or_array_does_not_drown_a_small_one()
    {
        _folder.WriteMine("""
            def cluster(self, local, down):
                rows = np.ones((len(local.H), 2, 3)) * [[1e6], [1e-6]]
                return super().cluster(local, down) | {"large": rows[:, 0, 0], "rows": rows, "small": rows[:, 1, 0]}

            def fusion(self, site, up):
                np.testing.assert_allclose(up["rows"] / [[3e6], [3e-6]], 1, rtol=0.01)
                np.testing.assert_allclose(up["small"], 3e-6, rtol=0.01)
                return super().fusion(site, up)
            """);
        Assert.Single(await _folder.Rows("--plugin mine.py --set receivers=[{detector:~mine,format:~bfp8}]"));
    }

    [SkippableTheory]
    [InlineData("--set channel.coherence=7 --set frame_symbols=250")]
    [InlineData("--set channel.coherence=1 --set csi=pilots --set snr_db=6")]
    [InlineData("--set channel.coherence=1000 --set modulation=64qam --set snr_db=6 --replicas 2")]
    public async Task Any_blocks_give_the_built_in_counts(string keys)
    {
        var rows = await _folder.Rows($"--plugin gram_mmse.py --set receivers=[{Gram},my-mmse] {keys}");
        AssertSameErrors(rows[0], rows[1]);
    }

    // With more users than antennas, the Gram matrix's rounding outweighs so little noise.
    [SkippableFact]
    public async Task A_variance_that_rounding_has_made_negative_does_not_end_the_run()
    {
        _folder.WriteMine("""
            def fusion(self, site, up):
                beliefs = super().fusion(site, up)
                if (beliefs.variance < 0).any():
                    open("negative", "w").close()
                return beliefs
            """);
        Assert.Single(await _folder.Rows("--plugin mine.py --set receivers=mine --set users=24 --set snr_db=80"));
        Assert.True(File.Exists(_folder.PathOf("negative")));
    }

    [SkippableFact]
    public async Task Llrs_from_the_constellations_labels_decode_as_the_beliefs_do()
    {
        _folder.WriteMine("""
            def fusion(self, site, up):
                beliefs = super().fusion(site, up)
                likelihood = np.exp(-abs(beliefs.mean[..., None] - site.constellation) ** 2 / beliefs.variance[..., None])
                ones = (np.arange(16)[:, None] >> [3, 2, 1, 0]) & 1
                return dbp.Llrs(np.log(likelihood @ (1 - ones)) - np.log(likelihood @ ones))
            """);
        var rows = await _folder.Rows($"--plugin mine.py --set receivers=[{Gram},mine]");
        AssertSameErrors(rows[0], rows[1]);
        Assert.Equal("", rows[1]["calibration"]);
    }
}
