using static DbpCluster.Reporting.Plots.Tex.TexText;
using DrawnAxis = OxyPlot.Axes.Axis;

namespace DbpCluster.Reporting.Plots.Tex;

/// <summary>The options of pgfplots' axis environment: size, ranges, ticks and titles.</summary>
internal static class TexAxes
{
    public static IEnumerable<string> Options(Panel panel, PanelFrame frame)
    {
        var (area, height) = (frame.Area, Share(frame.Area.Height));
        var width = $@"\dimexpr\columnwidth-{Points(frame.Bounds.Width - area.Width)}\relax";
        return
        [
            $"scale only axis, width={width}, height={height}",
            "unbounded coords=jump, clip mode=individual, scaled ticks=false",
            $"font={Font(Lettering.Size, TickLabels.Height)}, text=dbp ink, axis line style={{dbp grey, line width={Points(1)}}}",
            $"tick align=outside, tick pos=left, tick style={{dbp grey, line width={Points(1)}}}",
            $"major tick length={Points(frame.X.MajorTickSize)}, minor tick length={Points(2)}",
            $"tick label style={{inner sep={Points(2.5)}}}, label style={{inner sep={Points(2.5)}}}",
            $"grid=both, major grid style={{{TexStyles.NameOf(AxisDrawing.MajorGrid)}}}, "
                + $"minor grid style={{{TexStyles.NameOf(AxisDrawing.MinorGrid)}}}",
            .. Options('x', panel.X.Log, frame.X, width),
            .. Options('y', panel.Y.Log, frame.Y, height),
        ];
    }

    private static IEnumerable<string> Options(char name, bool log, DrawnAxis axis, string length)
    {
        axis.GetTickValues(out _, out var major, out var minor);
        var chosen = (axis as IChosenTicks)?.Labels;
        var ticks = chosen?.Shown ?? [.. major.Select(value => new Tick(value, axis.FormatValue(value)))];
        string Label(Tick tick) => chosen is null
            ? Escape(tick.Label)
            : Fitted(tick.Label, Points(Lettering.Width(tick.Label, Lettering.Size) + 2));

        var mode = log && !IsTooNarrowForLog(axis) ? "log" : "normal";
        yield return $"{name}mode={mode}, {name}min={Number(axis.Minimum)}, {name}max={Number(axis.Maximum)}";
        yield return $"{name}label={{{Fitted(Canvas.ShowMarkup(axis.Title), length)}}}";
        yield return ticks.Count == 0 ? $@"{name}tick=\empty" : $"{name}tick={List(ticks.Select(tick => Number(tick.Value)))}";
        yield return $"{name}ticklabels={List(ticks.Select(tick => $"{{{Label(tick)}}}"))}";
        if (log && minor.Count > 0)
        {
            yield return $"minor {name}tick={List(minor.Select(Number))}";
        }

        if (chosen is { Slanted: true })
        {
            yield return $"{name}ticklabel style={{rotate={Number(TickLabels.SlantDegrees)}, anchor=east}}";
        }
    }

    // pgfplots measures a log axis from 1, and overflows when that is many axis lengths away. So narrow an axis is nearly linear.
    private static bool IsTooNarrowForLog(DrawnAxis axis) =>
        Math.Abs(Math.Log(axis.Maximum)) > 25 * Math.Log(axis.Maximum / axis.Minimum);

    private static string List(IEnumerable<string> items) =>
        "{" + string.Join(",%\n    ", items.Chunk(8).Select(line => string.Join(',', line))) + "}";
}
