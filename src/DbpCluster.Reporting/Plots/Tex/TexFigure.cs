using System.Text;
using OxyPlot;
using static DbpCluster.Reporting.Plots.Tex.TexText;

namespace DbpCluster.Reporting.Plots.Tex;

/// <summary>Writes a panel as a pgfplots file, with the ranges, ticks and label places of its drawn layout.</summary>
internal static class TexFigure
{
    private const string Version = @"\pgfplotsset{compat=1.15}";

    public static string Write(string title, Panel panel, ChartLayout layout)
    {
        var (frame, labels) = layout.Panels.Single();
        var styleOf = SeriesStyle.Assign(panel.Series);
        var plots = new TexPlots(panel, frame);
        var legend = new TexLegend(layout, frame);
        IEnumerable<string> lines =
        [
            Opening(title),
            $@"\noindent\begin{{tikzpicture}}[trim left={Points(-frame.Area.Left)}, "
                + $@"trim right={{\dimexpr\columnwidth-{Points(frame.Area.Left)}\relax}}]",
            Version,
            Macros,
            .. TexStyles.Define(panel.Series.Select(styleOf)),
            @"\begin{axis}[",
            .. TexAxes.Options(panel, frame).Concat(legend.Options()).Select(option => $"  {option},"),
            "]",
            .. panel.Marks.Where(frame.Shows).Select(plots.MarkLine),
            .. panel.Series.SelectMany(series => plots.Of(series, styleOf(series), legend.EntryOf(series))),
            "",
            .. labels.SelectMany(label => Label(label, frame)),
            @"\end{axis}",
            .. legend.Footnotes(),
            @"\end{tikzpicture}%",
            @"\dbpfinish",
        ];
        return string.Join('\n', lines) + "\n";
    }

    // LaTeX's \@nodocument turns into \relax at \begin{document}. Alone, the picture is boxed and the page is cut to the box.
    private static string Opening(string title)
    {
        var literal = Lettering.Shorten(Lettering.Literal(title), width: 2000, size: 1);
        return $$"""
            % Title: {{new BlankCanvas(character => character.IsAscii).Literal(literal)}}
            % Compile this file with pdflatex, or \input it into a document that has \usepackage{pgfplots}.
            \expandafter\ifx\csname @nodocument\endcsname\relax
              \def\dbpstart{}\def\dbpfinish{}%
            \else
              \def\dbpstart{\documentclass{article}\usepackage{pgfplots}{{Version}}\begin{document}%
                \pdfinfo{/Title <FEFF{{Convert.ToHexString(Encoding.BigEndianUnicode.GetBytes(literal))}}>}%
                \columnwidth={{Number(JournalFigure.Inches)}}in \setbox0=\hbox\bgroup}
              \def\dbpfinish{\egroup\pdfpagewidth=\columnwidth \pdfpageheight=\dimexpr\ht0+\dp0+4pt\relax
                \hoffset=-1in \voffset=\dimexpr2pt-1in\relax \shipout\box0 \end{document} }
            \fi
            \dbpstart
            """;
    }

    /// <summary>Tied to a place in the data, so that it follows when the author changes the ranges or the width.</summary>
    private static IEnumerable<string> Label(PlacedLabel label, PanelFrame frame)
    {
        var (x, y) = (Number(frame.X.InverseTransform(label.Origin.X)), Number(frame.Y.InverseTransform(label.Origin.Y)));
        string Place(ScreenPoint at) =>
            $"([shift={{({Points(at.X - label.Origin.X)},{Points(label.Origin.Y - at.Y)})}}]axis cs:{x},{y})";

        if (label.Leader is [var from, var to])
        {
            yield return $@"\draw[dbp grey, line width={Points(LabelPlacer.LeaderThickness)}] {Place(from)} -- {Place(to)};";
        }

        var anchor = label.Align switch
        {
            HorizontalAlignment.Left => "west",
            HorizontalAlignment.Right => "east",
            _ => "center",
        };
        var font = Font(label.Size, Lettering.LineHeight);
        yield return $@"\node[anchor={anchor}, inner sep=0pt, font={font}] at {Place(label.At)}";
        yield return $"  {{{Fitted(label.Text, Points(Lettering.Width(label.Text, label.Size) + 2))}}};";
    }
}
