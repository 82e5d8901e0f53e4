using System.Xml.Linq;
using DbpCluster.Reporting.ColumnPlots;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Page;
using DbpCluster.Reporting.Plots;
using DbpCluster.Testing;

namespace DbpCluster.Cli.Tests;

/// <summary>One small sweep of two receivers over two keys.</summary>
public sealed class TwoKeySweep : IAsyncLifetime, IDisposable
{
    internal TempFolder Folder { get; } = new();

    public async Task InitializeAsync() => (await Dbp.Run(
        Folder.Root,
        ("run --mode local --frames 12 --out run --set antennas=12 --set clusters=2 --set code=none --set snr_db=[2,6,10,14] "
            + "--set target_ber=0.02 --set receivers=[mmse,{detector:\tmmse,exchange:\tgram}] --sweep users=2,3 "
            + "--sweep receivers.*.format=f32,f16,bfp6").Split(' '))).Succeeded();

    public Task DisposeAsync() => Task.CompletedTask;

    public void Dispose() => Folder.Dispose();
}

/// <summary>What makes a figure ready for a paper, and the report's gains.</summary>
public sealed class FigureOptionTests(TwoKeySweep sweep) : IClassFixture<TwoKeySweep>
{
    private const string Gram = "mmse exchange=gram";

    private StoredRun Stored => StoredRun.Open(sweep.Folder.PathOf("run"));

    [Fact]
    public async Task One_command_makes_two_panels_with_its_own_words_at_its_own_size()
    {
        string[] options =
        [
            "--panels", "users", "--where", "format=f16", "--rename", $"{Gram}=PD, C=2", "--rename", "mmse=FD", "--rename",
            "users=K",
            "--xlabel", "Es/N0", "--ylabel", "<BER>", "--xlim", "-2,", "--size", "88x60mm",
        ];

        (await Dbp.Run(sweep.Folder.Root, ["plot", "run", "--out", "two.svg", .. options])).Succeeded();

        var svg = XElement.Load(sweep.Folder.PathOf("two.svg"));
        var texts = svg.Descendants(svg.Name.Namespace + "text").Select(text => text.Value).ToList();
        Assert.All(["K=2", "K=3", "FD", "PD, C=2", "Es/N0", "<BER>"], text => Assert.Single(texts, text));
        double Millimetres(string side) =>
            25.4 * double.Parse(svg.Attribute(side)!.Value[..^2], System.Globalization.CultureInfo.InvariantCulture);
        Assert.Equal(88, Millimetres("width"), 0.1);
        Assert.Equal(60, Millimetres("height"), 0.3);
    }

    [Fact]
    public void Panels_have_the_same_axes_and_fixed_ends_hold()
    {
        var look = new FigureLook { XLimits = "3,9", YLimits = "1e-3:", HidesIntervals = true };

        var figure = look.FigureOf("", Panels(new(null, "ber", []) { Panels = "format" }));

        Assert.Equal(["format=f32", "format=f16", "format=bfp6"], figure.Panels.Select(panel => panel.Title));
        Assert.DoesNotContain(
            figure.Panels.SelectMany(panel => panel.Series).SelectMany(one => one.Points), point => point.High is not null);
        var (x, y) = ChartAxes.Of(figure.SpanOf(figure.Panels[2]), 200, 200, text => text);
        Assert.Equal([3, 9, 1e-3], [x.Minimum, x.Maximum, Math.Round(y.Minimum, 9)]);
        Assert.Single(ChartDrawing.Measure(figure).Panels.DistinctBy(
            panel => (Math.Round(panel.Area.Width), Math.Round(panel.Area.Height))));
    }

    [Fact]
    public void Colour_follows_the_receiver_and_dashes_the_swept_value_whatever_is_left_out()
    {
        Dictionary<string, SeriesStyle> Styles(params string[] where) =>
            Panels(new(null, "ber", where))[0].Series.ToDictionary(one => one.Name, one => one.Style!.Value);
        var (all, some) = (Styles("users=2"), Styles("users=3", $"receiver={Gram}", "format=f16,bfp6"));

        Assert.Equal(all[$"{Gram}, format=bfp6"], some["format=bfp6"]);
        Assert.Equal([3, 3], all.Values.CountBy(style => style.Colour).Select(one => one.Value));
        Assert.Equal(all["mmse, format=f16"].Dashes, all[$"{Gram}, format=f16"].Dashes);
        Assert.NotEqual(all["mmse, format=f16"].Dashes, all["mmse, format=bfp6"].Dashes);
        var page = new Comparison([Stored]);
        Assert.Equal(Styles().Values, page.Curves.Select(page.StyleOf));
    }

    [Fact]
    public void Along_a_measured_axis_each_point_is_labelled_with_its_swept_value()
    {
        var panels = Panels(new("payload_bytes_per_vector", "snr_db_at_target", []) { Panels = "users" });

        Assert.All(
            panels.SelectMany(panel => panel.Series),
            series => Assert.Equal(["bfp6", "f16", "f32"], series.Points.Select(point => point.Label)));
    }

    [Theory]
    [InlineData("--xlim 5", "LOW,HIGH")]
    [InlineData("--xlim 5,1", "lower end")]
    [InlineData("--xlim a,b", "not a number")]
    [InlineData("--xlim 50,", "The points span 2,14")]
    [InlineData("--ylim 0,1", "logarithmic")]
    [InlineData("--x format --xlim 0,1", "has names")]
    [InlineData("--size big", "WIDTHxHEIGHT")]
    [InlineData("--size 88x60", "inches")]
    [InlineData("--size 3.5x1", "needs a height of")]
    [InlineData("--rename gmp=GMP", "'mmse'")]
    [InlineData("--rename users=2=few --rename users=3=few", "two curves")]
    [InlineData("--panels usres", "users")]
    [InlineData("--panels snr_db", "the x axis")]
    [InlineData("--panels bit_errors", "12 panels")]
    public async Task A_wrong_option_says_what_would_be_right(string options, string advice) =>
        (await Dbp.Run(sweep.Folder.Root, $"plot run --out wrong.svg {options}".Split(' '))).Refused(advice);

    [Fact]
    public async Task A_baseline_is_compared_at_each_swept_value_and_the_headline_is_paired()
    {
        (await Dbp.Run(sweep.Folder.Root, ["report", "run", "--baseline", "mmse", "--out", "gains.html"])).Succeeded();

        var page = File.ReadAllText(sweep.Folder.PathOf("gains.html"));
        var needs = CurveSummary.Of(Stored.Results).ToDictionary(curve => curve.Name, curve => curve.SnrAtTarget!.SnrDb);
        var gain = needs["mmse (format=f16, users=3)"] - needs[$"{Gram} (format=f16, users=3)"];
        Assert.Matches(FormattableString.Invariant(
            $@"gram .format=f16, users=3.\D*>mmse .format=f16, users=3.\D*>{gain:F2}<\D*>[\d.]+ to "), page);
        Assert.Matches(
            @"mmse .format=bfp6, users=3. +mmse .format=f32, users=3. +-?\d",
            (await Dbp.Run(sweep.Folder.Root, ["report", "run", "--baseline", "mmse (format=f32)"])).Succeeded().Errors);
        Assert.Matches("dB less than .* paired 95% interval", page);
        (await Dbp.Run(sweep.Folder.Root, ["report", "run", "--baseline", "gmp"])).Refused("--baseline gmp", Gram);
    }

    private IReadOnlyList<Panel> Panels(PlotRequest request) => PlotFile.Of(LabelledRun.Of([Stored]), request).ToPanels();
}
