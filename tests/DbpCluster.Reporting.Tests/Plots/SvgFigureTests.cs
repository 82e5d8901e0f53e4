using System.Xml.Linq;
using DbpCluster.Reporting.Plots;

namespace DbpCluster.Reporting.Tests.Plots;

public sealed class SvgFigureTests
{
    [Fact]
    public void A_figure_is_one_column_wide_with_text_of_8_points_and_an_undrawn_title()
    {
        var svg = XElement.Parse(JournalFigure.Svg(JournalFigure.Of("Heading", SamplePanels.Curves(1))));
        var pixels = double.Parse(svg.Attribute("viewBox")!.Value.Split(' ')[2], provider: null);

        Assert.Equal("3.5in", (string?)svg.Attribute("width"));
        Assert.Contains(All(svg, "text"), text => text.Value == "SNR (dB)");
        var exponents = All(svg, "text").Where(text => text.ElementsBeforeSelf().LastOrDefault()?.Value == "10").ToList();
        Assert.All(All(svg, "text"), text => Assert.Equal(
            exponents.Contains(text) ? 6.4 : 8, (double)text.Attribute("font-size")! * 252 / pixels, tolerance: 0.1));
        Assert.Equal("Heading", Assert.Single(All(svg, "title")).Value);
        Assert.DoesNotContain(All(svg, "text"), text => text.Value == "Heading");
    }

    [Fact]
    public void Hostile_names_stay_text()
    {
        var svg = XElement.Parse(JournalFigure.Svg(JournalFigure.Of("</title>\0", SamplePanels.Hostile())));
        var texts = All(svg, "text").Select(text => text.Value).ToList();

        Assert.All(SamplePanels.HostileNames.Append(@"two\nlines\u0000"), name => Assert.Contains(name, texts));
        Assert.Empty(All(svg, "script"));
        Assert.Equal(@"</title>\u0000", Assert.Single(All(svg, "title")).Value);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(20)]
    [InlineData(45)]
    public void The_legend_names_every_series_in_full_under_the_axes_and_fits_a_page(int count)
    {
        var svg = XElement.Parse(JournalFigure.Svg(JournalFigure.Of("", SamplePanels.Curves(count))));
        var entries = All(svg, "text").Where(text => text.Value.StartsWith("gmp", StringComparison.Ordinal)).ToList();
        var heights = entries.Prepend(All(svg, "text").Single(text => text.Value == "SNR (dB)"))
            .Select(text => SamplePanels.PlaceOf(text, 1)).ToList();

        Assert.Equal(Enumerable.Range(0, count).Select(SamplePanels.NameOf), entries.Select(entry => entry.Value));
        Assert.All(heights.Zip(heights.Skip(1)), pair => Assert.True(pair.Second - pair.First > 12));
        Assert.InRange(double.Parse(svg.Attribute("height")!.Value[..^2], provider: null), 2, 9.25);
    }

    [Fact]
    public void Long_numbers_label_only_some_ticks()
    {
        var panel = new Panel(new Axis("Bytes"), new Axis("Loss"), [new Series("", [new(0, 1), new(6e6, 2)])]);
        var texts = All(XElement.Parse(JournalFigure.Svg(JournalFigure.Of("", panel))), "text").Select(text => text.Value);

        Assert.Equal(["2,000,000", "4,000,000", "6,000,000"], texts.Where(text => text.Contains(',')));
    }

    [Fact]
    public void Two_drawings_in_one_page_do_not_clip_each_other()
    {
        static IEnumerable<string> Clips(Panel panel) =>
            All(XElement.Parse(JournalFigure.Svg(JournalFigure.Of("", panel))), "clipPath")
                .Select(clip => clip.Attribute("id")!.Value);

        Assert.NotEmpty(Clips(SamplePanels.Curves(2)));
        Assert.Empty(Clips(SamplePanels.Curves(2)).Intersect(Clips(SamplePanels.Everything())));
    }

    private static IEnumerable<XElement> All(XElement svg, string name) =>
        svg.Descendants().Where(element => element.Name.LocalName == name);
}
