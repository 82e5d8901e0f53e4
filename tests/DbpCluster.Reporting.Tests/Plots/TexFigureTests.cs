using System.Diagnostics;
using System.Text;
using System.Text.RegularExpressions;
using DbpCluster.Reporting.Plots;
using DbpCluster.Reporting.Plots.Tex;
using DbpCluster.Testing;
using UglyToad.PdfPig;

namespace DbpCluster.Reporting.Tests.Plots;

public sealed class TexFigureTests : IDisposable
{
    private readonly TempFolder _temp = new();

    public void Dispose() => _temp.Dispose();

    [Fact]
    public void Data_are_plain_coordinates_with_a_gap_where_a_point_cannot_be_shown()
    {
        var tex = Regex.Replace(TexFigure.Write(JournalFigure.Of("", SamplePanels.Everything())), @"\s+", " ");

        Assert.Contains("(0,0.1) (2e+14,0.001) (nan,nan) (6e+14,1e-08)", tex);
        Assert.Contains("(0,0.05) (0,0.2)", tex);
        Assert.Matches("dbp series 3/.style=[^/]* mark=none", tex);
    }

    [Fact]
    public void Sixty_series_differ_without_their_colours()
    {
        var styles =
            Regex.Matches(TexFigure.Write(JournalFigure.Of("", SamplePanels.Curves(60))), @"dbp series \d+/.style=(.*\n.*)")
            .Select(style => Regex.Replace(style.Groups[1].Value, "color={[^}]*}", "ink"));

        Assert.Equal(60, styles.Distinct().Count());
    }

    [SkippableFact]
    public async Task A_figure_compiles_alone_to_one_column_and_hostile_names_stay_text()
    {
        _temp.Write("figure.tex", TexFigure.Write(JournalFigure.Of("中\n\\undefined ^^M\\undefined", SamplePanels.Hostile())));
        var text = await Compile("figure");
        using var pdf = PdfDocument.Open(_temp.PathOf("figure.pdf"));
        var page = Assert.Single(pdf.GetPages());

        Assert.Equal(252, page.Width, tolerance: 0.01);
        Assert.All(page.Letters, letter => Assert.InRange(letter.StartBaseLine.Y, 0, page.Height));
        Assert.StartsWith("中", pdf.Information.Title);
        Assert.All(SamplePanels.HostileNames, name => Assert.Contains(name.Replace(" ", ""), text));
        Assert.Contains(@"two\nlines\u0000", text);
        Assert.Contains(@"\u4e2d\u6587\ud83d\ude00\u200f\u202e", text);
    }

    [SkippableFact]
    public async Task Figures_that_a_document_inputs_stay_within_its_column()
    {
        Panel[] panels =
        [
            SamplePanels.Everything(), SamplePanels.Curves(45), SamplePanels.Hostile(), SamplePanels.Curves(0),
            SamplePanels.Untitled(),
            SamplePanels.Curves(0) with { Series = [.. EveryCharacter()] },
        ];
        var inRows =
            JournalFigure.Of("", [.. "abc".Select(one => SamplePanels.Curves(2) with { Title = $"panel {one}" })], 3.5, 4);
        var files = panels.Select(panel => JournalFigure.Of("", panel)).Append(inRows)
            .Select((figure, index) => Path.GetFileName(_temp.Write($"figure{index}.tex", TexFigure.Write(figure))));
        _temp.Write("paper.tex", $$"""
            \documentclass{article}\usepackage{pgfplots}\pgfplotsset{compat=newest}\pagestyle{empty}
            \textwidth=3.2in \oddsidemargin=0pt \textheight=10in \topmargin=-1in
            \begin{document}
            {{string.Concat(files.Select(file => $"\\input{{{file}}}\n\\newpage\n"))}}
            \end{document}
            """);
        var text = await Compile("paper");
        using var pdf = PdfDocument.Open(_temp.PathOf("paper.pdf"));

        Assert.Equal(panels.Length + 1, pdf.NumberOfPages);
        Assert.All(pdf.GetPages().SelectMany(page => page.Letters), letter =>
        {
            Assert.InRange(letter.StartBaseLine.X / 72, 1, 4.2);
            Assert.InRange(letter.EndBaseLine.X / 72, 1, 4.2);
        });
        Assert.All(
            ["unseen", "panelc", "target", "Nodata", "coherence=45,format=bfp8"],
            name => Assert.Contains(name, text));
    }

    private static IEnumerable<Series> EveryCharacter() => Enumerable.Range(' ', 0x3000).Select(code => new Rune(code))
        .Where(TexText.CanWrite).Chunk(30).Select(runes => new Series(string.Concat(runes), []));

    /// <summary>Returns the text without spaces, which pdftotext can only guess at.</summary>
    private async Task<string> Compile(string name)
    {
        var folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        string[] programs = ["pdflatex", "kpsewhich", "pdftotext"];
        Skip.IfNot(
            programs.All(program => folders.Any(folder => File.Exists(Path.Combine(folder, program)))),
            "Needs pdflatex and pdftotext on the PATH.");
        Skip.If((await Run("kpsewhich", "pgfplots.sty")).Status != 0, "Needs the LaTeX package pgfplots.");

        var (status, log) = await Run("pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", name);
        Assert.True(status == 0, log);
        Assert.DoesNotMatch("Warning|Overfull", log);
        return Regex.Replace((await Run("pdftotext", "-raw", name + ".pdf", "-")).Output, @"\s", "");
    }

    private async Task<(int Status, string Output)> Run(string program, params string[] arguments)
    {
        using var process = Process.Start(
            new ProcessStartInfo(program, arguments) { WorkingDirectory = _temp.Root, RedirectStandardOutput = true })!;
        try
        {
            var output = await process.StandardOutput.ReadToEndAsync().WaitAsync(TimeSpan.FromMinutes(3));
            await process.WaitForExitAsync();
            return (process.ExitCode, output);
        }
        finally
        {
            process.Kill();
        }
    }
}
