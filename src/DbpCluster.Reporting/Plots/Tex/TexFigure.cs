using System.Text;
using static DbpCluster.Reporting.Plots.Tex.TexText;
using DrawnAxis = OxyPlot.Axes.Axis;

namespace DbpCluster.Reporting.Plots.Tex;

/// <summary>Writes a panel as a pgfplots file with plain coordinates. The layout is left to pgfplots.</summary>
/// <remarks>Neither OxyPlot nor ScottPlot writes pgfplots, and an author wants data to edit, not a finished drawing.</remarks>
internal static class TexFigure
{
    private const string Gap = "(nan,nan)";

    // In pixels: the legend's width, and the room for an entry's sample and gaps.
    private const double LegendWidth = 390;
    private const double SampleWidth = 46;

    /// <summary>Code that compiles alone, and is at most <c>\columnwidth</c> wide where a document inputs it.</summary>
    /// <remarks>
    /// LaTeX's \@nodocument turns into \relax at \begin{document}. Alone, the picture is boxed and the page is cut to the box.
    /// </remarks>
    public static string Write(string title, Panel panel)
    {
        var (x, y) = ChartAxes.Of(panel, JournalFigure.Width, JournalFigure.Height, Literal);
        title = TextLayout.Shown(TextLayout.Shorten(TextLayout.Literal(title), width: 2000, size: 1));
        var widest = panel.Series.Max(series => (double?)TextLayout.Width(Literal(series.Name), TextLayout.Size)) ?? 0;
        var heading = panel.Title is null ? "" : $"\n  title={{{Escape(panel.Title)}}}, title style={{yshift=-5pt}},";
        return $$$"""
            % Title: {{{TextLayout.Shown(TextLayout.Literal(title, character => character.IsAscii))}}}
            % Compile this file with pdflatex, or \input it into a document that has \usepackage{pgfplots}.
            \expandafter\ifx\csname @nodocument\endcsname\relax
              \def\dbpstart{}\def\dbpfinish{}%
            \else
              \def\dbpstart{\documentclass{article}\usepackage{pgfplots}\pgfplotsset{compat=1.15}\begin{document}%
                \pdfinfo{/Title <FEFF{{{Convert.ToHexString(Encoding.BigEndianUnicode.GetBytes(title))}}}>}%
                \columnwidth={{{Number(JournalFigure.Inches)}}}in \setbox0=\hbox\bgroup}
              \def\dbpfinish{\egroup\pdfpagewidth=\columnwidth \pdfpageheight=\dimexpr\ht0+\dp0+4pt\relax
                \hoffset=-1in \voffset=\dimexpr2pt-1in\relax \shipout\box0 \end{document} }
            \fi
            \dbpstart
            \noindent\resizebox{\ifdim\width>\columnwidth\columnwidth\else\width\fi}{!}{\begin{tikzpicture}
            \pgfplotsset{compat=1.15}
            {{{Macros}}}
            \begin{axis}[
              width=\columnwidth, height=0.76\columnwidth, font=\fontsize{8}{9}\selectfont, unbounded coords=jump,
              axis line style=black!60, tick align=outside, tick pos=left, major tick length=2.5pt, minor tick length=1.2pt,
              scaled ticks=false, ticklabel style={/pgf/number format/precision=4}, label shift=-2pt,
              grid=both, major grid style=black!14, minor grid style=black!5,
              {{{AxisOptions('x', x)}}},
              {{{AxisOptions('y', y)}}},{{{heading}}}
              legend columns={{{Math.Max((int)(LegendWidth / (widest + SampleWidth)), 1)}}}, legend cell align=left,
              legend style={at={(xticklabel cs:0.5,16pt)}, anchor=north, draw=none, inner sep=0pt,
                nodes={align=left, inner ysep=1pt, inner xsep=3pt}, /tikz/every even column/.append style={column sep=6pt}},
            ]
            {{{string.Join('\n', [.. Marks(panel, x), .. panel.Series.Select((series, index) => Plot(panel, index, y))])}}}
            \end{axis}
            \end{tikzpicture}}%
            \dbpfinish

            """;
    }

    private static string AxisOptions(char name, DrawnAxis axis)
    {
        var range = $"{name}mode={(axis.IsLogarithmic() ? "log" : "normal")}, {name}min={Number(axis.Minimum)}, "
            + $"{name}max={Number(axis.Maximum)}, {name}label={{{Escape(axis.Title)}}}";
        if (axis.Tag is double[] ticks)
        {
            return $"{range},\n  {name}tick={{{string.Join(',', ticks.Select(Number))}}},\n"
                + $"  {name}ticklabels={{{string.Join(',', ticks.Select(tick => $"{{{Escape(axis.FormatValue(tick))}}}"))}}}"
                + (axis.Angle == 0 ? "" : $",\n  {name}ticklabel style={{rotate={Number(-axis.Angle)}, anchor=east}}");
        }

        // Left alone, pgfplots would label a short log axis with fractional powers of ten.
        return axis.IsLogarithmic() && axis.Maximum < 1e8 * axis.Minimum ? $"{range}, {name}tickten={{-20,...,20}}" : range;
    }

    /// <summary>The horizontal ones, each with its label at another place along it. A column plot has no others.</summary>
    private static IEnumerable<string> Marks(Panel panel, DrawnAxis x) => panel.Series.Any(one => one.Points.Any(panel.CanShow))
        ? panel.Marks.Where(mark => !mark.IsVertical).Select((mark, index) =>
            $@"\draw[black!60, dashed] (axis cs:{Pair(x.Minimum, mark.Value)[1..]} -- (axis cs:{Pair(x.Maximum, mark.Value)[1..]}"
            + $"\n  node[black, above right, pos={index}/{panel.Marks.Count}] {{{Escape(Literal(mark.Label))}}};")
        : [$@"\node at (rel axis cs:0.5,0.5) {{{panel.WhenEmpty}}};"];

    // The legend gets a sample of its own, because pgfplots drops a plot without points and would shift the names.
    private static string Plot(Panel panel, int index, DrawnAxis y)
    {
        var (series, style) = (panel.Series[index], $"dbp series {index + 1}");
        var name = TextLayout.Wrap(Literal(series.Name), LegendWidth - SampleWidth, TextLayout.Size).Split('\n').Select(Escape);
        var bars = series.Points.Where(point => panel.CanShow(point) && point.High is not null).Select(point => Bar(point, y));
        var pairs = series.Points.Select(point => panel.CanShow(point) ? Pair(point.X, point.Y) : Gap);
        return $$$"""
            \pgfplotsset{{{{style}}}/.style={{{{Options(new SeriesStyle(series.Style ?? index), series)}}}}}
            {{{Coordinates($"{style}, solid, line width=0.6pt, mark=-, mark size=1.8pt, mark options=, mark repeat=1", bars)}}}
            {{{Coordinates(style, pairs)}}}
            \addlegendimage{{{{style}}}}\addlegendentry{{{{string.Join(@"\\{}", name)}}}}
            """;
    }

    private static string Options(SeriesStyle style, Series series)
    {
        var colour = $"{{rgb,255:red,{style.Colour.R};green,{style.Colour.G};blue,{style.Colour.B}}}";
        var dashes = style.Dashes?.Select((dash, index) => $"{(index % 2 == 0 ? "on" : "off")} {Number(dash)}pt");
        return $"color={colour}, line width=1pt, {(dashes is null ? "solid" : $"dash pattern={string.Join(' ', dashes)}")},\n"
            + $"  mark={(series.Trace == Trace.Line ? "none" : style.Marker.TexName)}, mark repeat={series.MarkerStride}, "
            + $"mark size={Number(style.Marker.TexPoints)}pt, mark options={{solid, line width=0.8pt, "
            + $"rotate={style.Marker.TexRotation}{(style.MarkerFill == style.Colour ? "" : ", fill=white")}}}";
    }

    /// <summary>Both ends, since pgfplots' own error bars take differences, which lose a small end on a log axis.</summary>
    /// <remarks>An end far beyond the axis is moved closer. It stays outside, where pgfplots draws no cap.</remarks>
    private static string Bar(ChartPoint point, DrawnAxis y)
    {
        var range = y.Maximum - y.Minimum;
        var (bottom, top) = y.IsLogarithmic() ? (y.Minimum / 2, y.Maximum * 2) : (y.Minimum - range, y.Maximum + range);
        string End(double? end) => Pair(point.X, Math.Clamp(end ?? point.Y, bottom, top));
        return $"{End(point.Low)} {End(point.High)} {Gap}";
    }

    private static string Coordinates(string options, IEnumerable<string> pairs) => pairs.All(pair => pair == Gap)
        ? "%"
        : $"\\addplot[{options}, forget plot] coordinates {{\n  {string.Join("\n  ", pairs)}\n}};";

    private static string Pair(double x, double y) => $"({Number(x)},{Number(y)})";
}
