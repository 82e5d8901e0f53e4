using DbpCluster.Emulation.ScenarioFiles;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Testing;
using static DbpCluster.Emulation.Tests.Scenarios.ScenarioText;

namespace DbpCluster.Emulation.Tests.Sweeps;

public sealed class SweepReadingTests : IDisposable
{
    private readonly TempFolder _folder = new();

    /// <summary>Sweeps in which a default, or whether a key may stand at all, follows from a swept key.</summary>
    public static TheoryData<string> Tricky =>
    [
        "sweep: {receivers.gmp.rounds: [1, 2]}",
        "sweep: {channel.model: [awgn, rayleigh]}",
        "sweep: {antennas: [2, 60], stop.max_frames: [3, 30]}",
        "{clusters: [40, 40, 40], sweep: {antennas: [120, 60]}}",
        "{channel: {rho: 0.9}, sweep: {channel.model: [correlated, rician], channel.k_factor_db: [0, 3]}}",
        "{receivers: [{name: r}], sweep: {receivers.r.detector: [gmp, mmse, admm], receivers.r.iterations: [2, 3]}}",
        "{target_ber: 0.01, sweep: {target_bler: [0.1, 0.01], link.rate: [1Mbit, null], snr_db: [1, [2, 3], auto]}}",
        "sweep: {receivers: [zf, [mmse, {detector: ep, format: f16}]], channel: [rician, {coherence: 1}]}",
        "{receivers: [{name: 'A-1.x=*: #'}], sweep: {'receivers.A-1.x=*: #.damping': {from: 0.5, to: 1, step: 0.25}, name: ['1', '[a]']}}",
        "{channel: {model: file, path: a.mat}, sweep: {channel.path: [b.mat, 'c d.npy'], channel.axes: [[user, antenna]]}}",
    ];

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void The_run_is_the_product_of_the_lists_and_an_untouched_receiver_runs_once_for_a_key()
    {
        var sweep = Read("""
            receivers: [gmp, mmse, {name: central, detector: ep, clusters: 1}]
            sweep:
              clusters: [2, [80, 20, 20]]
              receivers.gmp.iterations: {from: 1, to: 2}
              receivers.*.damping: [0.5]
            """);

        Assert.Equal(
            [
                "gmp (clusters=2, damping=0.5, iterations=1)", "gmp (clusters=2, damping=0.5, iterations=2)",
                "gmp (clusters=80+20+20, damping=0.5, iterations=1)", "gmp (clusters=80+20+20, damping=0.5, iterations=2)",
                "mmse (clusters=2)", "mmse (clusters=80+20+20)", "central (damping=0.5)",
            ],
            sweep.Curves.Select(curve => $"{curve.Id}"));
        Assert.Equal(3, sweep.MostClusters);
    }

    [Theory]
    [InlineData("receivers.gmp.rounds", "1", "2")]
    [InlineData("channel.model", "awgn", "rician")]
    [InlineData("antennas", "2", "64")]
    [InlineData("target_bler", "0.1", "0.5")]
    [InlineData("link", "{rate: 1Gbit}", "{delay: 2ms}")]
    public void A_curve_is_the_scenario_that_set_gives(string key, params string[] values)
    {
        const string Text = "{receivers: [{name: gmp}], target_ber: 0.01}";
        var sweep = Read(Text, sweeps: [$"{key}=[{string.Join(", ", values)}]"]);

        Assert.Equal(values.Select(value => ScenarioWriter.Write(Load(Text, $"{key}={value}"))), Texts(sweep));
    }

    [Theory]
    [MemberData(nameof(Tricky))]
    public void The_stored_text_reads_back_as_the_same_curves(string text)
    {
        var sweep = Read(text);
        var back = Sweep.Parse(sweep.Text, "scenario.yaml");

        Assert.NotEmpty(sweep.Axes);
        Assert.Equal(sweep.Curves.Select(curve => curve.Id), back.Curves.Select(curve => curve.Id));
        Assert.Equal(sweep.Skipped, back.Skipped);
        Assert.Equal(Texts(sweep), Texts(back));
        Assert.Equal(sweep.Text, back.Text);
    }

    [Fact]
    public void A_code_without_the_option_runs_once_for_it() => Assert.Equal(
        ["gmp (code=none)", "gmp (code=conv, decoding=hard)", "gmp (code=conv, decoding=soft)"],
        Read("sweep: {decoding: [hard, soft], code: [none, conv]}").Curves.Select(curve => $"{curve.Id}"));

    [Fact]
    public void Swept_single_snrs_are_the_points_of_one_curve() => Assert.Equal(
        Read("{snr_db: [6, 8, 10], sweep: {users: [2, 3]}}").Text,
        Read("{snr_db: auto, sweep: {snr_db: {from: 6, to: 10, step: 2}, users: [2, 3]}}").Text);

    [Fact]
    public void A_combination_that_cannot_run_is_skipped_with_its_reason()
    {
        var sweep = Read("{receivers: [zf, mmse], sweep: {clusters: [2, 10]}}");

        Assert.Equal(3, sweep.Curves.Count);
        Assert.StartsWith(
            "zf (clusters=10): zf needs at least as many antennas as users (16) in each cluster, but cluster-0 has 12.",
            $"{Assert.Single(sweep.Skipped)}");
    }

    [Theory]
    [InlineData("sweep: {user: [1]}", "no key 'user'. Did you mean 'users'?")]
    [InlineData("sweep: {coherence: [1]}", "It belongs under channel, as channel.coherence.")]
    [InlineData("sweep: {channel.coherance: [1]}", "Did you mean 'coherence'?")]
    [InlineData("sweep: {channel: {coherence: [1]}}", "Name a key within it as channel.KEY.")]
    [InlineData("sweep: {users.count: [1]}", "no key 'users.count' to sweep")]
    [InlineData("sweep: {format: [f16]}", "as receivers.NAME.format")]
    [InlineData("sweep: {receivers.format: [f16]}", "receivers.*.format")]
    [InlineData("sweep: {receivers.gpm.format: [f16]}", "no receiver 'gpm'. Did you mean 'gmp'?")]
    [InlineData("sweep: {receivers.gmp.name: [a]}", "receivers.gmp.name cannot be swept")]
    [InlineData("sweep: {receivers.*.penalty: [1]}", "it belongs to the detector admm")]
    [InlineData("sweep: {channel.rho: [0.1]}", "it belongs to the model correlated")]
    [InlineData("{code: none, sweep: {decoding: [hard, soft]}}", "it belongs to the code conv. Set code to that.")]
    [InlineData("sweep: {users: [8, 0]}", "a value of sweep.users is '0', but must be a whole number from 1 to 256")]
    [InlineData("sweep: {receivers.*.format: [bfp3]}", "a value of sweep.receivers.*.format is 'bfp3'")]
    [InlineData("sweep: {users: [8, 8.0]}", "sweep.users has the value 8 twice")]
    [InlineData("sweep: {users: []}", "sweep.users is empty")]
    [InlineData("sweep: {users: {from: 1, to: 2, step: 0.5}}", "a value of sweep.users is '1.5'")]
    [InlineData("sweep: [users]", "sweep is a list")]
    [InlineData("sweep: {seed: {from: 1, to: 200000}}", "exceeds the limit of 100000 points")]
    [InlineData(
        "sweep: {seed: {from: 1, to: 1001}, users: [1, 2, 3, 4]}", "exceeds the limit of 100,000 points. Its keys have 1001 x 4 values")]
    [InlineData("{snr_db: auto, sweep: {seed: {from: 1, to: 4001}}}", "up to 25 points")]
    [InlineData("{receivers: [gmp, {detector: mmse, iterations: 3}], sweep: {receivers.*.format: [f16]}}", "mmse has no option")]
    [InlineData("{target_ber: 0.1, target_bler: 0.1}", "Keep one of the two")]
    public void A_bad_key_or_value_is_refused_by_name_and_line(string text, string words)
    {
        var message = Refusal(() => Read(text));

        Assert.StartsWith(_folder.PathOf("s.yaml:1: "), message);
        Assert.Contains(words, message);
    }

    [Fact]
    public void A_sweep_of_which_nothing_can_run_is_bad_input() => Assert.Contains(
        "No combination of the sweep can run.\nSkipped zf (clusters=10): ",
        Refusal(() => Read("{receivers: zf, sweep: {clusters: [10]}}")));

    [Theory]
    [InlineData("users=2", null, "gmp (iterations=1)|gmp (iterations=2)")]
    [InlineData("users=", "users=3,5",
        "gmp (iterations=1, users=3)|gmp (iterations=2, users=3)|gmp (iterations=1, users=5)|gmp (iterations=2, users=5)")]
    [InlineData("sweep=null", "seed=7", "gmp (seed=7)")]
    [InlineData("sweep.users=null", "receivers.gmp.iterations=4", "gmp (iterations=4)")]
    [InlineData(
        "receivers.gmp.format=f16", "receivers.gmp.iterations=4", "gmp (iterations=4, users=4)|gmp (iterations=4, users=8)")]
    public void The_command_line_changes_the_files_sweep(string set, string? sweep, string curves) => Assert.Equal(
        curves.Split('|').Order(),
        Read("{receivers: [gmp], sweep: {users: [4, 8], receivers.gmp.iterations: [1, 2]}}", [set], sweep is null ? [] : [sweep])
            .Curves.Select(curve => $"{curve.Id}").Order());

    [Fact]
    public void A_star_in_a_set_is_every_receiver_that_has_the_option() => AssertSame(
        Parse("receivers: [{iterations: 2}, mmse, {detector: ep, iterations: 2}]"),
        Load("receivers: [gmp, mmse, ep]", "receivers.*.iterations=2"));

    [Fact]
    public void A_command_for_one_system_refuses_a_sweep_by_name() =>
        Assert.Contains("the scenario has a sweep", Refusal(() => Load("sweep: {users: [4, 8]}")));

    private static List<string> Texts(Sweep sweep)
    {
        List<string> texts = [.. sweep.Curves.Select(curve => ScenarioWriter.Write(curve.Scenario))];
        Assert.NotEmpty(texts);
        Assert.All(texts, text => Assert.Contains("\nusers: ", text));
        return texts;
    }

    private Sweep Read(string text, string[]? sets = null, string[]? sweeps = null) =>
        SweepReader.Read(ScenarioDocument.Load(_folder.Write("s.yaml", text), sets ?? [], frames: null, sweeps));
}
