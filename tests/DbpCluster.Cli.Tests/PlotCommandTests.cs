using DbpCluster.Arrays.Storage;
using DbpCluster.Reporting.ColumnPlots;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Page;
using DbpCluster.Testing;

namespace DbpCluster.Cli.Tests;

/// <summary>Small runs to plot: a sweep, two runs that differ in one key, and one whose receivers differ in an option.</summary>
public sealed class PlottedRuns : IAsyncLifetime, IDisposable
{
    private const string Small =
        "--mode local --frames 3 --set antennas=12 --set code=none --set snr_db=[2,6,10] --set target_ber=0.02";

    internal TempFolder Folder { get; } = new();

    public async Task InitializeAsync()
    {
        string[] runs =
        [
            "--out sweep --set receivers=[gmp,mmse] --sweep clusters=[1,2] --sweep receivers.gmp.iterations=[1,3]",
            "--out adc --sweep adc_bits=[ideal,6,3]",
            "--out budget --set clusters=2 --set receivers=[ep,{name:\tlean,exchange:\tper-user,format:\tbfp5},"
                + "{name:\tcentral,clusters:\t1,exchange:\tper-user,format:\tbfp8}] --set budget.link=5Gbit/s",
            "--out a --set channel.coherence=1",
            "--out b --set channel.coherence=32 --set snr_db=[3,7,11]",
            "--out lists --sweep receivers=[mmse,gmp] --sweep users=[2,3] --set target_ber=null --set target_bler=0.5",
            "--out own --set receivers=[{name:\tone,iterations:\t1},{name:\ttwo,iterations:\t2}]",
        ];
        foreach (var run in runs)
        {
            var users = run.Contains("users=") ? "" : " --set users=2";
            (await Dbp.Run(Folder.Root, [.. $"run {Small} {run}{users}".Split(' ').Select(word => word.Replace('\t', ' '))]))
                .Succeeded();
        }
    }

    public Task DisposeAsync() => Task.CompletedTask;

    public void Dispose() => Folder.Dispose();
}

public sealed class PlotCommandTests(PlottedRuns runs) : IClassFixture<PlottedRuns>
{
    [Theory]
    [InlineData("sweep --where sweep.clusters=2", "gmp, iterations=1: 2 6 10|gmp, iterations=3: 2 6 10|mmse: 2 6 10")]
    [InlineData("sweep --x sweep.clusters --y snr_db_at_target --where receiver=gmp", "iterations=1: 1 2|iterations=3: 1 2")]
    [InlineData("sweep --x cluster_count --y snr_db_at_target --where sweep.receivers.gmp.iterations=3", "gmp: 1 2|mmse: 1 2")]
    [InlineData("sweep --x sweep.receivers.gmp.iterations --where cluster_count=1 --where snr_db=2,6.0",
        "gmp, 2 dB: 1 3|gmp, 6 dB: 1 3|mmse, 2 dB: 1 3|mmse, 6 dB: 1 3")]
    [InlineData("sweep --x payload_bytes_per_vector --y snr_db_at_target --where receiver=mmse", "mmse: 48")]
    [InlineData("sweep --where clusters=2 --where iterations=3", "gmp: 2 6 10|mmse: 2 6 10")]
    [InlineData("sweep --where clusters=2,~iterations=3", "gmp: 2 6 10|mmse: 2 6 10")]
    [InlineData("sweep --where receiver=gmp~(clusters=2,~iterations=3)", "gmp: 2 6 10")]
    [InlineData("sweep --where receiver=MMSE,~clusters=2", "mmse: 2 6 10")]
    [InlineData("sweep --x cluster_count --where snr_db=6~dB --where receiver=mmse", "mmse: 1 2")]
    [InlineData("adc --x adc_bits --where snr_db=6", "gmp: 0 1 2")]
    [InlineData("a b", "coherence=1: 2 6 10|coherence=32: 3 7 11")]
    [InlineData("a b --x coherence --y snr_db_at_target", "gmp: 1 32")]
    [InlineData("lists --where users=3", "mmse: 2 6 10|gmp: 2 6 10")]
    [InlineData("own --x iterations --y snr_db_at_target", "snr_db_at_target: 1 2")]
    public void A_curve_is_each_combination_of_what_else_varies(string arguments, string curves)
    {
        var words = Array.ConvertAll(arguments.Split(' '), word => word.Replace('~', ' '));
        string[] Values(string option) =>
            [.. words.Zip(words.Skip(1)).Where(pair => pair.First == option).Select(pair => pair.Second)];
        var plot = PlotFile.Of(
            LabelledRun.Of([.. words.TakeWhile(word => word[0] != '-').Select(run => StoredRun.Open(runs.Folder.PathOf(run)))]),
            new PlotRequest(Values("--x").FirstOrDefault("snr_db"), Values("--y").FirstOrDefault("ber"), Values("--where")));

        Assert.Equal(curves.Split('|'),
            plot.ToPanels()[0].Series.Select(
                series => $"{series.Name}: {string.Join(' ', series.Points.Select(point => point.X))}"));
    }

    [Theory]
    [InlineData("svg", "<svg")]
    [InlineData("pdf", "%PDF-")]
    [InlineData("tex", @"\begin{axis}")]
    [InlineData("csv", "curve,snr_db,bler,bler_low,bler_high\ngmp,2,")]
    public async Task The_extension_chooses_the_format_and_an_earlier_file_needs_force(string extension, string mark)
    {
        (await Plot($"a --y bler --out figure.{extension}")).Succeeded();
        Assert.Contains(mark, File.ReadAllText(runs.Folder.PathOf($"figure.{extension}")));
        (await Plot($"a --out figure.{extension}")).Refused("--force");
        (await Plot($"a --out figure.{extension} --force")).Succeeded();
    }

    [Theory]
    [InlineData("a --out figure.png", ".svg, .pdf, .tex, .csv")]
    [InlineData("a --out a/results.csv --force", "one of a run's own files")]
    [InlineData("sweep --x sweep.iterations", "Did you mean 'sweep.receivers.gmp.iterations'?")]
    [InlineData("a --y blr", "Did you mean 'ber'?")]
    [InlineData("a --y detector", "holds text")]
    [InlineData("a --y wire_bytes_per_vector", "empty in every row")]
    [InlineData("a --y snr_db_at_target", "snr_db_at_target is a column of summary.csv alone, and snr_db of results.csv")]
    [InlineData("sweep --where receiver=zf", "The values are gmp, mmse.")]
    [InlineData("sweep --where gmp", "COLUMN=VALUE")]
    public async Task A_mistake_is_refused_with_its_cause(string arguments, string words) =>
        (await Plot(arguments)).Refused(words);

    // One cluster sends 2 beliefs of 3 reals, which is half of what two send, and would be the cheapest.
    [Fact]
    public async Task One_cluster_is_a_level_and_has_no_bandwidth()
    {
        var run = await Plot("sweep --x payload_bytes_per_vector --y snr_db_at_target --where receiver=mmse --out level.csv");
        Assert.Contains("one cluster", run.Succeeded().Errors);
        Assert.Matches("\nmmse,48,.*\nmmse .centralized.,,[0-9]", File.ReadAllText(runs.Folder.PathOf("level.csv")));
    }

    // At 35.6 Msymbol/s the 24 bytes of ep need 6.8 Gbit/s, and 6 reals of 5 bits need about 1.1.
    [Fact]
    public void The_headline_names_the_best_receiver_within_the_budget()
    {
        var page = new Comparison([StoredRun.Open(runs.Folder.PathOf("budget"))]);
        var (columns, rows) = Answer.BySnr(page, Answer.MostRows).Content();
        string? Cell(string?[] row, string heading) => row[columns.FindIndex(column => column.Lines[0] == heading)];
        Assert.Equal(("lean", "yes"), (rows[0][0], Cell(rows[0], "in budget")));
        Assert.Equal("no", Cell(rows.Single(row => row[0] == "ep"), "in budget"));
        Assert.NotNull(Cell(rows[0], "interconnect"));
    }

    [Fact]
    public async Task Snrs_at_different_targets_are_pointed_out() => Assert.Contains(
        "different targets (BER 2e-2, BLER 5e-1)",
        (await Plot("a lists --x users --y snr_db_at_target --out targets.svg")).Succeeded().Errors);

    [Fact]
    public async Task A_run_leaves_its_main_figures_and_spares_the_users_own()
    {
        var figures = runs.Folder.PathOf("sweep", "figures");
        File.WriteAllText(Path.Combine(figures, "bler.svg"), "mine");
        File.Copy(Path.Combine(figures, "ber.svg"), Path.Combine(figures, "stale.svg"));
        (await Dbp.Run(runs.Folder.Root, "report", "sweep")).Succeeded();

        Assert.Equal(
            ["bandwidth", "ber", "bler", "sweep-clusters", "sweep-receivers-gmp-iterations"],
            Directory.GetFiles(figures).Select(Path.GetFileNameWithoutExtension).Order(StringComparer.Ordinal));
        Assert.Equal("mine", File.ReadAllText(Path.Combine(figures, "bler.svg")));
        Assert.Contains(
            "<h3>SNR at BER 2e-2 against clusters</h3>", File.ReadAllText(runs.Folder.PathOf("sweep", "report.html")));
    }

    [Fact]
    public void A_comparison_lists_every_key_in_which_the_runs_differ()
    {
        var page = ReportPage.Render([runs.Folder.PathOf("a"), runs.Folder.PathOf("b"), runs.Folder.PathOf("sweep")]);
        var table = page[page.IndexOf("every key in which", StringComparison.Ordinal)..].Split("</table>")[0];

        Assert.Equal(
            [
                "clusters", "snr_db", "channel.coherence", "receivers.gmp.iterations", "receivers", "sweep.clusters",
                "sweep.receivers.gmp.iterations", "folder",
            ],
            table.Split("<tr><td class=\"text\">").Skip(1).Select(row => row.Split('<')[0]));
    }

    private Task<Finished> Plot(string arguments) => Dbp.Run(runs.Folder.Root, $"plot {arguments}".Split(' '));
}
