using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;
using DrawnAxis = OxyPlot.Axes.Axis;

namespace DbpCluster.Reporting.Plots;

/// <summary>OxyPlot's part of a panel: the axes, their lettering and grid, and the lines that they clip.</summary>
internal sealed class PanelFrame
{
    // An interval that is wide for want of frames runs off the axis, where it would otherwise flatten every curve.
    private const double WidestLogInterval = 3;

    private readonly Canvas _canvas;
    private readonly Panel _panel;
    private readonly PlotModel _model = new()
    {
        DefaultFontSize = Lettering.Size,
        TextColor = SeriesStyle.Ink,
        PlotAreaBorderColor = SeriesStyle.Grey,
        Padding = new OxyThickness(6, 10, 12, 8),
    };

    public PanelFrame(Canvas canvas, Panel panel, OxyRect bounds, bool forPrint)
    {
        (_canvas, _panel, Bounds) = (canvas, panel, bounds);
        var points = panel.Series.SelectMany(series => series.Points).Where(panel.CanShow).ToList();
        IEnumerable<double> Marked(bool vertical) =>
            panel.Marks.Where(mark => mark.IsVertical == vertical).Select(mark => mark.Value);
        X = AxisDrawing.Create(panel.X, AxisPosition.Bottom, points.Select(point => point.X).Concat(Marked(true)), bounds.Width);
        Y = AxisDrawing.Create(panel.Y, AxisPosition.Left, points.SelectMany(Heights).Concat(Marked(false)), bounds.Height);
        _model.Axes.Add(X);
        _model.Axes.Add(Y);
        SetTitles(bounds.Width - 40, bounds.Height - 40);
        if (forPrint || X is IChosenTicks || Y is IChosenTicks)
        {
            FitLettering();
        }
    }

    public DrawnAxis X { get; }

    public DrawnAxis Y { get; }

    /// <summary>With the lettering. Slanted labels make it taller than was asked, so that the plot keeps its height.</summary>
    public OxyRect Bounds { get; private set; }

    /// <summary>Inside the axes. Known once the frame is drawn.</summary>
    public OxyRect Area => _model.PlotArea;

    public ScreenPoint At(ChartPoint point) => X.Transform(point.X, point.Y, Y);

    public bool IsInside(ScreenPoint point) => Area.Inflate(0.5, 0.5).Contains(point);

    public bool Shows(ChartPoint point) => _panel.CanShow(point) && IsInside(At(point));

    public bool Shows(Mark mark) => (mark.IsVertical ? _panel.X : _panel.Y).CanShow(mark.Value) && IsInside(EndsOf(mark)[0]);

    public ScreenPoint[] EndsOf(Mark mark)
    {
        var at = (mark.IsVertical ? X : Y).Transform(mark.Value);
        return mark.IsVertical ? [new(at, Area.Top), new(at, Area.Bottom)] : [new(Area.Left, at), new(Area.Right, at)];
    }

    /// <summary>Each end of the point's interval, and its height. An end that the axis cannot show is very far off.</summary>
    public IEnumerable<(double Value, double Y)> IntervalOf(ChartPoint point) =>
        new[] { point.Low, point.High }.OfType<double>().Where(end => !double.IsNaN(end))
            .Select(end => (end, _panel.Y.CanShow(end) ? Y.Transform(end) : end > point.Y ? double.MinValue : double.MaxValue));

    public void Draw(Func<Series, SeriesStyle> styleOf)
    {
        foreach (var series in _panel.Series.Where(series => series.Trace != Trace.Markers))
        {
            var style = styleOf(series);
            var line = new LineSeries { Color = style.Colour, Dashes = style.Dashes, StrokeThickness = SeriesStyle.Thickness };
            line.Points.AddRange(LineCutting.Cut(series.Points, _panel, X, Y));
            _model.Series.Add(line);
        }

        Render(_canvas);
        (X as IChosenTicks)?.Labels.DrawUnder(_canvas, X.Transform, Area);
        (Y as IChosenTicks)?.Labels.DrawBeside(_canvas, Y.Transform, Area);
    }

    /// <summary>The room depends on the lettering itself, so the frame is drawn in rehearsal and measured.</summary>
    private void FitLettering()
    {
        var rehearsal = new BlankCanvas();

        // OxyPlot sees no labels at chosen ticks. Their room is made by widening the gap before its empty ones.
        X.AxisTickToLabelDistance += X is IChosenTicks ? TickLabels.Height : 0;
        Render(rehearsal);
        if (Y is IChosenTicks up)
        {
            up.Labels = TickLabels.Beside(TicksOf(_panel.Y, Y), Y.Transform);
            Y.AxisTickToLabelDistance += up.Labels.Widest;
            Render(rehearsal);
        }

        if (X is IChosenTicks across)
        {
            across.Labels = TickLabels.Under(TicksOf(_panel.X, X), X.Transform, Bounds);
            var deeper = across.Labels.Depth - TickLabels.Height;
            X.AxisTickToLabelDistance += deeper;
            Bounds = new OxyRect(Bounds.Left, Bounds.Top, Bounds.Width, Bounds.Height + deeper);
        }
        else
        {
            AxisDrawing.KeepLabelsApart(X);
        }

        SetTitles(Area.Width + _model.Padding.Right, Area.Height + _model.Padding.Top);
    }

    private List<Tick> TicksOf(Axis axis, DrawnAxis drawn) =>
    [
        .. axis.Ticks.Where(tick => tick.Value >= drawn.Minimum && tick.Value <= drawn.Maximum).OrderBy(tick => tick.Value)
            .Select(tick => tick with { Label = _canvas.Literal(tick.Label) }),
    ];

    private void SetTitles(double width, double height)
    {
        string Title(Axis axis, double room) => Canvas.HideMarkup(Lettering.Shorten(
            _canvas.Literal(axis.Unit is null ? axis.Label : $"{axis.Label} ({axis.Unit})"), room, Lettering.Size));
        (X.Title, Y.Title) = (Title(_panel.X, width), Title(_panel.Y, height));
    }

    private void Render(Canvas canvas)
    {
        IPlotModel plot = _model;
        plot.Update(true);
        plot.Render(canvas, Bounds);

        // OxyPlot would draw a failure as text in the figure.
        if (_model.GetLastPlotException() is { } failure)
        {
            throw new InvalidOperationException("The chart could not be drawn.", failure);
        }
    }

    private IEnumerable<double> Heights(ChartPoint point) => new[] { point.Y, point.Low ?? point.Y, point.High ?? point.Y }
        .Where(y => !_panel.Y.Log || (y >= point.Y / WidestLogInterval && y <= point.Y * WidestLogInterval));
}
