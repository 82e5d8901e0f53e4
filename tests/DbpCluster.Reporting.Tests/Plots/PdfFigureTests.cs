using System.Reflection;
using System.Runtime.Loader;
using DbpCluster.Reporting.Plots;
using DbpCluster.Reporting.Plots.Pdf;
using DbpCluster.Reporting.Plots.Tex;
using DbpCluster.Testing;
using UglyToad.PdfPig;

namespace DbpCluster.Reporting.Tests.Plots;

public sealed class PdfFigureTests
{
    [Fact]
    public void A_figure_is_one_page_one_column_wide_and_its_title_is_metadata()
    {
        using var pdf = PdfDocument.Open(PdfFigure.Write(JournalFigure.Of(@"Heading ) \ 中", SamplePanels.Everything())));
        var page = Assert.Single(pdf.GetPages());

        Assert.Equal(252, page.Width, tolerance: 0.01);
        Assert.Empty(page.GetImages());
        Assert.Equal(@"Heading ) \ 中", pdf.Information.Title);
        Assert.DoesNotContain("Heading", page.Text);
        Assert.All(
            ["Bit error rate", "Operations", "target", "knee", "unseen", "1: a label"], text => Assert.Contains(text, page.Text));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Hostile_names_stay_text_on_the_page_and_missing_characters_become_escapes(bool withFonts)
    {
        var fonts = withFonts ? SystemFonts.LikeHelvetica() : [];
        using var pdf = PdfDocument.Open(PdfFigure.Write(JournalFigure.Of("", SamplePanels.Hostile()), fonts));
        var page = pdf.GetPage(1);

        Assert.All(SamplePanels.HostileNames, name => Assert.Contains(name, page.Text));
        Assert.Contains(@"\u4e2d\u6587 \ud83d\ude00 \u200f\u202e", page.Text);
        Assert.All(page.Letters, letter => Assert.InRange(letter.StartBaseLine.X, 0, page.Width));
        Assert.All(page.Letters, letter => Assert.InRange(letter.StartBaseLine.Y, 0, page.Height));
    }

    [SkippableFact]
    public void A_subset_of_the_machines_font_is_embedded_and_characters_beyond_its_size_become_escapes()
    {
        var file = SystemFonts.LikeHelvetica().FirstOrDefault();
        Skip.If(file is null, "Needs Liberation Sans or Arial.");
        var names = Enumerable.Range('À', 0x17F - 'À').Concat(Enumerable.Range('А', 64)).Select(code => (char)code).Chunk(20)
            .Select(letters => new string(letters)).ToList();
        var panel = SamplePanels.Curves(0) with { Series = [.. names.Select(name => new Series(name, []))] };
        var bytes = PdfFigure.Write(JournalFigure.Of("", panel));
        using var pdf = PdfDocument.Open(bytes);

        Assert.All(names.Take(5), name => Assert.Contains(name, pdf.GetPage(1).Text));
        Assert.Contains(@"\u044f", pdf.GetPage(1).Text);
        Assert.True(bytes.AsSpan().IndexOf("/FontFile2"u8) > 0);
        Assert.True(bytes.Length < new FileInfo(file).Length / 2);
    }

    [Fact]
    public void With_only_damaged_or_missing_fonts_the_standard_Helvetica_serves()
    {
        using var temp = new TempFolder();
        string[] files = [temp.Write("damaged.ttf", "not a font"), temp.PathOf("missing.ttf")];
        using var pdf = PdfDocument.Open(PdfFigure.Write(JournalFigure.Of("", SamplePanels.Curves(1)), files));

        Assert.All(pdf.GetPage(1).Letters, letter => Assert.Equal("Helvetica", letter.FontName));
        Assert.Contains("10–3", pdf.GetPage(1).Text);
    }

    [Fact]
    public void The_PDF_library_is_loaded_only_for_a_PDF()
    {
        var context = new FreshContext();
        var draw = context.LoadFromAssemblyPath(typeof(PdfFigureTests).Assembly.Location)
            .GetType(typeof(PdfFigureTests).FullName!)!
            .GetMethod(nameof(Draw), BindingFlags.NonPublic | BindingFlags.Static)!.CreateDelegate<Func<bool, int>>();

        draw(false);
        Assert.DoesNotContain("UglyToad.PdfPig", context.Requested);
        draw(true);
        Assert.Contains("UglyToad.PdfPig", context.Requested);
    }

    private static int Draw(bool asPdf) => asPdf
        ? PdfFigure.Write(JournalFigure.Of("", SamplePanels.Curves(1))).Length
        : JournalFigure.Svg(JournalFigure.Of("", SamplePanels.Curves(1))).Length + TexFigure.Write(
            JournalFigure.Of("", SamplePanels.Curves(1))).Length;

    /// <summary>Loads the project's assemblies anew, since other tests have long since loaded everything.</summary>
    private sealed class FreshContext : AssemblyLoadContext
    {
        public List<string> Requested { get; } = [];

        protected override Assembly? Load(AssemblyName assemblyName)
        {
            Requested.Add(assemblyName.Name!);
            return assemblyName.Name!.StartsWith("DbpCluster", StringComparison.Ordinal)
                ? LoadFromAssemblyPath(Path.Combine(AppContext.BaseDirectory, assemblyName.Name + ".dll"))
                : null;
        }
    }
}
