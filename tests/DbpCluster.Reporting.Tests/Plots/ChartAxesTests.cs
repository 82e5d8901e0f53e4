using System.Xml.Linq;
using DbpCluster.Reporting.Plots;
using OxyPlot;
using DrawnAxis = OxyPlot.Axes.Axis;

namespace DbpCluster.Reporting.Tests.Plots;

public sealed class ChartAxesTests
{
    private const int Width = 520;
    private const int Height = 360;

    [Fact]
    public void A_few_categories_stand_upright_in_place_of_numbers()
    {
        var labels = Texts(SamplePanels.Categories("f32", "bfp8", "80+20+20")).Where(text => text.Value.Contains('f')).ToList();
        var frame = Frame(SamplePanels.Categories("f32", "bfp8", "80+20+20"));

        Assert.Equal(["f32", "bfp8"], labels.Select(label => label.Value));
        Assert.All(labels, label => Assert.DoesNotContain("rotate", (string?)label.Attribute("transform")));
        frame.X.GetTickValues(out var labelled, out var ticks, out _);
        Assert.Equal(["f32", "bfp8", "80+20+20"], labelled.Select(frame.X.FormatValue));
        Assert.Equal([0, 1, 2], ticks);
    }

    [Fact]
    public void Fifteen_categories_are_all_slanted_and_the_plot_keeps_its_height()
    {
        var panel = SamplePanels.Categories(Enumerable.Range(0, 15).Select(index => $"{index}+20+20"));
        var labels = Texts(panel).Where(text => text.Value.EndsWith("+20", StringComparison.Ordinal)).ToList();

        Assert.Equal(15, labels.Count);
        Assert.All(labels, label => Assert.Contains("rotate(-45", (string?)label.Attribute("transform")));
        Assert.Equal(Area(SamplePanels.Categories("a", "b")).Height, Area(panel).Height, tolerance: 1);
    }

    [Fact]
    public void Two_hundred_ticks_are_thinned_until_their_labels_are_apart()
    {
        var panel = SamplePanels.Categories(Enumerable.Range(0, 200).Select(index => $"case {index}"));
        var places = Texts(panel)
            .Where(text => text.Value.StartsWith("case", StringComparison.Ordinal)).Select(text => SamplePanels.PlaceOf(text, 0))
            .Order().ToList();

        Assert.InRange(places.Count, 8, 30);
        Assert.All(places.Zip(places.Skip(1)), pair => Assert.True(pair.Second - pair.First > TextLayout.Size));
    }

    [Fact]
    public void A_very_long_label_keeps_both_its_ends()
    {
        var label = Assert.Single(
            Texts(SamplePanels.Categories("a", $"first{new string('x', 300)}last")), text => text.Value.Contains('…'));

        Assert.Matches("^firstx*…x*last$", label.Value);
        Assert.InRange(label.Value.Length, 10, 25);
    }

    [Fact]
    public void A_logarithmic_axis_spans_its_ticks_and_not_whole_decades()
    {
        var axis = new Axis("Coherence") { Log = true, Ticks = [new(256, "256"), new(2, "2"), new(4, "4")] };
        var panel = new Panel(axis, new Axis("Loss"), []);

        Assert.InRange(Frame(panel).X.Minimum, 1.2, 1.9);
        Assert.InRange(Frame(panel).X.Maximum, 270, 400);
        Assert.Equal(["2", "4", "256"], Texts(panel).Select(text => text.Value).Where(text => text.All(char.IsDigit)));
    }

    [Theory]
    [InlineData(0.02, 0.9, "10^{−2} 10^{−1} 10^{0}")]
    [InlineData(143, 428, "10^{2} 10^{3}")]
    public void A_logarithmic_axis_labels_the_powers_of_ten_at_both_its_ends(double least, double most, string labels)
    {
        var axis = Frame(new Panel(new Axis("X"), SamplePanels.Rate, [new Series("", [new(0, least), new(1, most)])])).Y;
        axis.GetTickValues(out var labelled, out _, out _);

        Assert.Equal(labels, string.Join(' ', labelled.Select(axis.FormatValue)));
    }

    [Theory]
    [InlineData(0, 0, false)]
    [InlineData(5, 5.0000000001, false)]
    [InlineData(1e-12, 3e-12, false)]
    [InlineData(-1e15, 1e15, false)]
    [InlineData(1e-3, 1e-3, true)]
    [InlineData(1e-200, 1, true)]
    [InlineData(3e-9, 0.2, true)]
    public void Any_range_shows_its_points_and_has_distinct_labels(double least, double most, bool log)
    {
        var axis = new Axis("") { Log = log };
        ChartPoint[] points = [new(least, least), new(most, most)];
        var frame = Frame(new Panel(axis, axis, [new Series("", points)]));

        Assert.All([frame.X, frame.Y], drawn => Assert.True(drawn.Minimum <= least && most <= drawn.Maximum));
        Assert.All([frame.X, frame.Y], drawn =>
        {
            drawn.GetTickValues(out var labelled, out _, out _);
            Assert.InRange(labelled.Count, 2, 13);
            Assert.Distinct(labelled.Select(drawn.FormatValue));
        });
    }

    [Fact]
    public void A_single_tick_and_a_point_beyond_the_ticks_are_both_shown()
    {
        var (one, beyond) = (SamplePanels.Categories("only"), new ChartPoint(7, 1));

        Assert.Contains(Texts(one), text => text.Value == "only");
        Assert.True(Frame(one with { Series = [new Series("", [beyond])] }).X.Maximum > beyond.X);
    }

    [Fact]
    public void An_axis_without_a_title_still_leaves_room_for_its_labels()
    {
        var area = Area(SamplePanels.Untitled());

        Assert.True(area.Left > TextLayout.Width("1,000,000", TextLayout.Size));
        Assert.True(Height - area.Bottom > 2 * TextLayout.Size);
    }

    private static IEnumerable<XElement> Drawn(Panel panel, string name) =>
        XElement.Parse(new Chart("", [panel], Width, Height) { ShowTitle = false }.ToSvg()).Descendants()
            .Where(element => element.Name.LocalName == name);

    private static IEnumerable<XElement> Texts(Panel panel) => Drawn(panel, "text");

    /// <summary>The border around the plot, which is the first grey rectangle.</summary>
    private static OxyRect Area(Panel panel)
    {
        var border = Drawn(panel, "rect").First(rect => rect.Parent!.Attribute("style")?.Value.Contains("102,102,102") == true);
        double Number(string name) => (double)border.Attribute(name)!;
        return new OxyRect(Number("x"), Number("y"), Number("width"), Number("height"));
    }

    /// <summary>The axes once OxyPlot has laid them out.</summary>
    private static (DrawnAxis X, DrawnAxis Y) Frame(Panel panel)
    {
        var axes = ChartAxes.Of(panel, Width, Height, text => text);
        IPlotModel model = new PlotModel { Axes = { axes.X, axes.Y } };
        using var canvas = new SvgCanvas(Stream.Null);
        model.Update(true);
        model.Render(canvas, new OxyRect(0, 0, Width, Height));
        return axes;
    }
}
