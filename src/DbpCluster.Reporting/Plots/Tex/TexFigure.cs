using System.Text;
using OxyPlot;
using static DbpCluster.Reporting.Plots.Tex.TexText;
using DrawnAxis = OxyPlot.Axes.Axis;

namespace DbpCluster.Reporting.Plots.Tex;

/// <summary>Writes a panel as a pgfplots file, with the ranges, ticks and label places that OxyPlot chose.</summary>
/// <remarks>Neither OxyPlot nor ScottPlot writes pgfplots, and an author wants data to edit, not a finished drawing.</remarks>
internal static class TexFigure
{
    private const string Version = @"\pgfplotsset{compat=1.15}";

    /// <summary>Code that compiles alone, and is <c>\columnwidth</c> wide where a document inputs it.</summary>
    public static string Write(string title, Panel panel)
    {
        var chart = ChartDrawing.LayoutOf(JournalFigure.ChartOf(title, panel), CanWrite);
        var drawn = chart.Panels.Single();
        var left = drawn.Area.Left;
        IEnumerable<string> lines =
        [
            Opening(title),
            $@"\noindent\begin{{tikzpicture}}[trim left={Points(-left)}, "
                + $@"trim right={{\dimexpr\columnwidth-{Points(left)}\relax}}]",
            Version,
            Macros,
            .. TexPlots.Styles(drawn.Panel.Series.Select(series => series.Look)),
            @"\begin{axis}[",
            .. AxesOptions(drawn).Concat(LegendOptions(chart, drawn)).Select(option => $"  {option},"),
            "]",
            .. TexPlots.Of(drawn),
            "",
            .. LegendEntries(chart),
            .. drawn.Labels.Select(label => Label(label, drawn)),
            @"\end{axis}",
            @"\end{tikzpicture}%",
            @"\dbpfinish",
        ];
        return string.Join('\n', lines) + "\n";
    }

    // LaTeX's \@nodocument turns into \relax at \begin{document}. Alone, the picture is boxed and the page is cut to the box.
    private static string Opening(string title)
    {
        var line = TextLayout.Shown(TextLayout.Shorten(TextLayout.Literal(title), width: 2000, size: 1));
        return $$"""
            % Title: {{TextLayout.Shown(TextLayout.Literal(line, character => character.IsAscii))}}
            % Compile this file with pdflatex, or \input it into a document that has \usepackage{pgfplots}.
            \expandafter\ifx\csname @nodocument\endcsname\relax
              \def\dbpstart{}\def\dbpfinish{}%
            \else
              \def\dbpstart{\documentclass{article}\usepackage{pgfplots}{{Version}}\begin{document}%
                \pdfinfo{/Title <FEFF{{Convert.ToHexString(Encoding.BigEndianUnicode.GetBytes(line))}}>}%
                \columnwidth={{Number(JournalFigure.Inches)}}in \setbox0=\hbox\bgroup}
              \def\dbpfinish{\egroup\pdfpagewidth=\columnwidth \pdfpageheight=\dimexpr\ht0+\dp0+4pt\relax
                \hoffset=-1in \voffset=\dimexpr2pt-1in\relax \shipout\box0 \end{document} }
            \fi
            \dbpstart
            """;
    }

    private static IEnumerable<string> AxesOptions(PanelDrawing drawn)
    {
        var width = $@"\dimexpr\columnwidth-{Points(drawn.Bounds.Width - drawn.Area.Width)}\relax";
        return
        [
            $"scale only axis, width={width}, height={Share(drawn.Area.Height)}",
            "unbounded coords=jump, clip mode=individual, scaled ticks=false",
            $"font={Font(TextLayout.Size)}, text=dbp ink, axis line style={{dbp grey, line width={Points(1)}}}",
            $"tick align=outside, tick pos=left, tick style={{dbp grey, line width={Points(1)}}}",
            $"major tick length={Points(drawn.X.MajorTickSize)}, minor tick length={Points(2)}",
            $"tick label style={{inner sep={Points(2.5)}}}, label style={{inner sep={Points(2.5)}}}",
            $"grid=both, major grid style={{{ColourName(ChartAxes.MajorGrid)}}}",
            $"minor grid style={{{ColourName(ChartAxes.MinorGrid)}}}",
            .. AxisOptions('x', drawn.X, width),
            .. AxisOptions('y', drawn.Y, Share(drawn.Area.Height)),
        ];
    }

    private static IEnumerable<string> AxisOptions(char name, DrawnAxis axis, string length)
    {
        // pgfplots measures a log axis from 1, and overflows if that is many axis lengths away. Such an axis is nearly linear.
        var isLog = axis.IsLogarithmic() && Math.Abs(Math.Log(axis.Maximum)) <= 25 * Math.Log(axis.Maximum / axis.Minimum);
        axis.GetTickValues(out _, out var major, out var minor);
        yield return $"{name}mode={(isLog ? "log" : "normal")}";
        yield return $"{name}min={Number(axis.Minimum)}, {name}max={Number(axis.Maximum)}";
        yield return $"{name}label={{{Fitted(axis.Title, length)}}}";
        yield return major.Count == 0 ? $@"{name}tick=\empty" : $"{name}tick={List(major.Select(Number))}";
        yield return $"{name}ticklabels={List(major.Select(value => $"{{{Fitted(axis.FormatValue(value), TextLayout.Size)}}}"))}";
        if (isLog && minor.Count > 0)
        {
            yield return $"minor {name}tick={List(minor.Select(Number))}";
        }

        if (axis.Angle != 0)
        {
            yield return $"{name}ticklabel style={{rotate={Number(-axis.Angle)}, anchor=east}}";
        }
    }

    private static IEnumerable<string> LegendOptions(ChartDrawing chart, PanelDrawing drawn) =>
    [
        $"legend columns={LegendColumns(chart).Count}, legend cell align=left",
        $@"legend style={{at={{(0,0)}}, anchor=north, xshift=\dimexpr0.5\columnwidth-{Points(drawn.Area.Left)}\relax",
        $"  yshift={Points(drawn.Area.Bottom - drawn.Bounds.Bottom)}, font={Font(chart.LegendSize)}",
        $"  draw=none, fill=none, inner sep=0pt, nodes={{inner sep=0pt, text depth=}}",
        $"  column sep={Share(ChartDrawing.SampleGap)}",
        $"  /tikz/every even column/.append style={{column sep={Share(ChartDrawing.ColumnGap)}}}}}",
        @"legend image code/.code={\draw[#1, mark repeat=2, mark phase=2] plot coordinates "
            + $"{{(0pt,0pt) ({Share(ChartDrawing.SampleWidth / 2)},0pt) ({Share(ChartDrawing.SampleWidth)},0pt)}};}}",
    ];

    /// <summary>How many equal columns fit, and the room for the text in each.</summary>
    private static (int Count, double Room) LegendColumns(ChartDrawing chart)
    {
        const double Beside = ChartDrawing.SampleWidth + ChartDrawing.SampleGap + ChartDrawing.ColumnGap;
        var widest = chart.Named.Select(series => series.Name).Concat(chart.Footnotes)
            .Select(text => TextLayout.Width(text, chart.LegendSize)).DefaultIfEmpty().Max();
        var count = Math.Max((int)((chart.Room + ChartDrawing.ColumnGap) / (widest + Beside)), 1);
        return (count, ((chart.Room + ChartDrawing.ColumnGap) / count) - Beside);
    }

    // Each entry has a sample of its own, because pgfplots drops a plot without points and would shift the names.
    private static IEnumerable<string> LegendEntries(ChartDrawing chart) =>
        from entry in chart.Named.Select(series => (Sample: TexPlots.StyleOf(series), Text: series.Name))
            .Concat(chart.Footnotes.Select(note => (Sample: "empty legend", Text: note)))
        let room = LegendColumns(chart).Room
        let lines = TextLayout.Wrap(entry.Text, room, chart.LegendSize).Split('\n')
            .Select(line => $@"\hbox{{\strut{Fitted(line, Share(room))}}}")
        select $@"\addlegendimage{{{entry.Sample}}}\addlegendentry{{\vtop{{{string.Concat(lines)}}}}}";

    /// <summary>Tied to a place in the data, so that it follows when the author changes the ranges or the width.</summary>
    private static string Label(PlacedLabel label, PanelDrawing drawn)
    {
        var (origin, shift) = (drawn.X.InverseTransform(label.Origin.X, label.Origin.Y, drawn.Y), label.At - label.Origin);
        var anchor =
            label.Align switch { HorizontalAlignment.Left => "west", HorizontalAlignment.Right => "east", _ => "center" };
        return $@"\node[anchor={anchor}, inner sep=0pt, font={Font(label.Size)}, "
            + $"shift={{({Points(shift.X)},{Points(-shift.Y)})}}]"
            + $"\n  at (axis cs:{Number(origin.X)},{Number(origin.Y)}) {{{Fitted(label.Text, label.Size)}}};";
    }

    private static string List(IEnumerable<string> items) =>
        "{" + string.Join(",%\n    ", items.Chunk(8).Select(line => string.Join(',', line))) + "}";
}
