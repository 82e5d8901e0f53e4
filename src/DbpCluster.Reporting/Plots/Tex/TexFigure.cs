using System.Text;
using OxyPlot;
using static DbpCluster.Reporting.Plots.Tex.TexText;
using DrawnAxis = OxyPlot.Axes.Axis;

namespace DbpCluster.Reporting.Plots.Tex;

/// <summary>Writes a figure as a pgfplots file with plain coordinates. The layout is left to pgfplots.</summary>
/// <remarks>Neither OxyPlot nor ScottPlot writes pgfplots, and an author wants data to edit, not a finished drawing.</remarks>
internal static class TexFigure
{
    private const string Gap = "(nan,nan)";

    // In pixels: the room for a legend entry's sample and gaps, the legend's margins, and a panel's labels below it.
    private const double SampleWidth = 46;
    private const double LegendMargins = 20;
    private const double LabelsHeight = 50;

    // In pixels: a label whose middle is further from its point gets a line to it.
    private const double NearestWithLine = 24;

    // In points: the room for the labels of a y axis, and that between two panels.
    private const double LabelsWidth = 45;
    private const double PanelGap = 14;
    private const double PointsPerPixel = 72.27 / JournalFigure.PixelsPerInch;

    /// <summary>
    /// Code that compiles alone, or that a document inputs. There a figure of one column takes <c>\columnwidth</c>.
    /// </summary>
    /// <remarks>
    /// LaTeX's \@nodocument turns into \relax at \begin{document}. Alone, the picture is boxed and the page is cut to the box.
    /// </remarks>
    public static string Write(Chart figure)
    {
        var title = TextLayout.Shown(TextLayout.Shorten(TextLayout.Literal(figure.Title), width: 2000, size: 1));
        var inches = Math.Round(figure.Width / JournalFigure.PixelsPerInch, 3);
        var (width, drawn) =
            (inches == JournalFigure.Inches ? @"\columnwidth" : $"{Number(inches)}in", ChartDrawing.Measure(figure));
        var styles = figure.Legend.Select(series =>
            $@"\pgfplotsset{{{StyleName(figure, series)}/.style={{{Options(figure.StyleOf(series), series)}}}}}");
        return $$$"""
            % Title: {{{TextLayout.Shown(TextLayout.Literal(title, character => character.IsAscii))}}}
            % Compile this file with pdflatex, or \input it into a document that has \usepackage{pgfplots}.
            \expandafter\ifx\csname @nodocument\endcsname\relax
              \def\dbpstart{}\def\dbpfinish{}%
            \else
              \def\dbpstart{\documentclass{article}\usepackage{pgfplots}\pgfplotsset{compat=1.15}\begin{document}%
                \pdfinfo{/Title <FEFF{{{Convert.ToHexString(Encoding.BigEndianUnicode.GetBytes(title))}}}>}%
                \columnwidth={{{Number(inches)}}}in \setbox0=\hbox\bgroup}
              \def\dbpfinish{\egroup\pdfpagewidth=\columnwidth \pdfpageheight=\dimexpr\ht0+\dp0+4pt\relax
                \hoffset=-1in \voffset=\dimexpr2pt-1in\relax \shipout\box0 \end{document} }
            \fi
            \dbpstart
            \noindent\resizebox{\ifdim\width>{{{width}}} {{{width}}}\else\width\fi}{!}{\begin{tikzpicture}
            \pgfplotsset{compat=1.15}
            {{{Macros}}}
            \def\dbpwidth{\dimexpr{{{width}}}\relax}
            {{{string.Join('\n', styles)}}}
            {{{string.Join('\n', drawn.Panels.Select((panel, index) => AxisOf(figure, index, panel)))}}}
            \end{tikzpicture}}%
            \dbpfinish

            """;
    }

    /// <summary>One panel. The first of the last row also has the x axis's title and the legend, centred under all.</summary>
    private static string AxisOf(Chart figure, int index, PanelDrawing drawn)
    {
        var (panel, columns) = (figure.Panels[index], figure.Columns ?? 1);
        var (x, y) = ChartAxes.Of(figure.SpanOf(panel), figure.PanelWidth, figure.PanelHeight, Literal);
        var hasLegend = index == (figure.Panels.Count - 1) / columns * columns;
        (x.Title, y.Title) = (hasLegend ? Literal(panel.X.Title) : "", drawn.SharesY ? "" : y.Title);
        var (width, height) = (
            $@"\dimexpr(\dbpwidth-{Number(LabelsWidth + ((columns - 1) * PanelGap))}pt)/{columns}\relax",
            figure.Columns is null ? figure.PanelHeight - LabelsHeight : drawn.Area.Height);
        var centring = $@"xshift=\dimexpr(\dbpwidth-{Number(LabelsWidth - PanelGap)}pt)*{columns - 1}/{2 * columns}\relax";
        var place = index == 0 ? ""
            : drawn.SharesY
                ? $"\n  at={{(panel{index}.north east)}}, anchor=north west, xshift={Number(PanelGap)}pt, yticklabel=\\empty,"
            : $"\n  at={{(panel{index + 1 - columns}.below south west)}}, anchor=above north west, yshift=-2pt,";
        var heading = panel.Title is null ? "" : $"\n  title={{{Escape(Literal(panel.Title))}}}, title style={{yshift=-5pt}},";
        var room = figure.Width - LegendMargins;
        string[] parts =
        [
            .. Marks(panel, x), .. panel.Series.Select(series => Plot(panel, series, StyleName(figure, series), x, y)),
            .. drawn.LabelPlaces.Select(one => Label(one.Key, one.Value)),
            .. hasLegend ? figure.Legend.Select(
                series => LegendEntry(series, StyleName(figure, series), room - SampleWidth)) : [],
        ];
        return $$$"""
            \begin{axis}[
              name=panel{{{index + 1}}}, scale only axis, width={{{width}}}, height={{{Points(height)}}}pt,{{{place}}}
              font=\fontsize{8}{9}\selectfont, unbounded coords=jump, clip mode=individual,
              axis line style=black!60, tick align=outside, tick pos=left, major tick length=2.5pt, minor tick length=1.2pt,
              scaled ticks=false, ticklabel style={/pgf/number format/precision=4}, label shift=-2pt, label style={align=center},
              try min ticks=5, grid=both, major grid style=black!14, minor grid style=black!5,
              {{{AxisOptions('x', x)}}}, xlabel style={{{{centring}}}},
              {{{AxisOptions('y', y)}}},{{{heading}}}
              legend columns={{{LegendColumns(figure, room)}}}, legend cell align=left,
              legend style={at={(xticklabel cs:0.5,16pt)}, {{{centring}}}, anchor=north, draw=none, inner sep=0pt,
                nodes={align=left, inner ysep=1pt, inner xsep=3pt}, /tikz/every even column/.append style={column sep=6pt}},
            ]
            {{{string.Join('\n', parts)}}}
            \end{axis}
            """;
    }

    /// <summary>The most that fit. Entries fill the rows, and each column is as wide as its widest.</summary>
    private static int LegendColumns(Chart figure, double room)
    {
        var widths =
            figure.Legend.Select(series => TextLayout.Width(Literal(series.Name), TextLayout.Size) + SampleWidth).ToList();
        return Enumerable.Range(1, widths.Count).LastOrDefault(
            columns =>
                widths.Index().GroupBy(one => one.Index % columns, one => one.Item).Sum(column => column.Max()) <= room, 1);
    }

    private static string StyleName(Chart figure, Series series) =>
        $"dbp series {figure.Legend.TakeWhile(one => one.Name != series.Name).Count() + 1}";

    private static string Points(double pixels) => Number(Math.Round(pixels * PointsPerPixel, 1));

    private static string Lines(string literal) => string.Join(@"\\{}", literal.Split('\n').Select(Escape));

    private static string Label(ChartPoint point, ScreenVector way) =>
        $@"\node[font=\fontsize{{7}}{{8}}\selectfont, inner sep=1pt, xshift={Points(way.X)}pt, yshift={Points(-way.Y)}pt] "
        + $"at (axis cs:{Pair(point.X, point.Y)[1..]} (label) {{{Escape(Literal(point.Label!))}}};"
        + (way.Length > NearestWithLine
            ? $@" \draw[black!60, shorten >=3pt] (label) -- (axis cs:{Pair(point.X, point.Y)[1..]};"
            : "");

    // The legend gets a sample of its own, because pgfplots drops a plot without points and would shift the names.
    private static string LegendEntry(Series series, string style, double room) =>
        $@"\addlegendimage{{{style}}}\addlegendentry{{{Lines(TextLayout.Wrap(Literal(series.Name), room, TextLayout.Size))}}}";

    private static string AxisOptions(char name, DrawnAxis axis)
    {
        var range = $"{name}mode={(axis.IsLogarithmic() ? "log" : "normal")}, {name}min={Number(axis.Minimum)}, "
            + $"{name}max={Number(axis.Maximum)}, {name}label={{{Lines(axis.Title)}}}";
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
        ? panel.Marks.Where(mark => !mark.IsVertical && panel.Y.IsWithinEnds(mark.Value)).Select((mark, index) =>
            $@"\draw[black!60, dashed] (axis cs:{Pair(x.Minimum, mark.Value)[1..]} -- (axis cs:{Pair(x.Maximum, mark.Value)[1..]}"
            + $"\n  node[black, above right, pos={index}/{panel.Marks.Count}] {{{Escape(Literal(mark.Label))}}};")
        : [$@"\node at (rel axis cs:0.5,0.5) {{{panel.WhenEmpty}}};"];

    private static string Plot(Panel panel, Series series, string style, DrawnAxis x, DrawnAxis y)
    {
        var bars = series.Points.Where(point => panel.CanShow(point) && point.High is not null)
            .Where(point => panel.X.IsWithinEnds(point.X) && panel.Y.IsWithinEnds(point.Y))
            .Select(point => Bar(point, y));
        var pairs = series.Points.Select(point => panel.CanShow(point) ? Pair(Near(point.X, x), Near(point.Y, y)) : Gap);
        return Coordinates($"{style}, solid, line width=0.6pt, mark=-, mark size=1.8pt, mark options=, mark repeat=1", bars)
            + $"\n{Coordinates(style, pairs)}";
    }

    /// <summary>TeX overflows on a place that is far beyond a fixed end of an axis.</summary>
    private static double Near(double value, DrawnAxis axis)
    {
        const double MostRanges = 20;
        var (ratio, range) = (Math.Pow(axis.Maximum / axis.Minimum, MostRanges), MostRanges * (axis.Maximum - axis.Minimum));
        return axis.IsLogarithmic()
            ? Math.Clamp(value, axis.Minimum / ratio, axis.Maximum * ratio)
            : Math.Clamp(value, axis.Minimum - range, axis.Maximum + range);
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
