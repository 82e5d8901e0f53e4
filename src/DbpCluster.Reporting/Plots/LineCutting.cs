using OxyPlot;
using DrawnAxis = OxyPlot.Axes.Axis;

namespace DbpCluster.Reporting.Plots;

/// <summary>Cuts a line where it runs far beyond an axis's fixed end. Inside the axes it looks the same.</summary>
/// <remarks>TeX cannot compute with a length above 5.7 m, and a PDF reader works through every dash of a clipped line.</remarks>
internal static class LineCutting
{
    // In lengths of the axis.
    private const double Reach = 4;

    /// <summary>The line's corners, with an undefined point at each gap.</summary>
    public static List<DataPoint> Cut(IReadOnlyList<ChartPoint> points, Panel panel, DrawnAxis x, DrawnAxis y)
    {
        var (across, up) = (new Scale(x), new Scale(y));
        bool IsNear(ChartPoint point) => panel.CanShow(point) && across.IsNear(point.X) && up.IsNear(point.Y);

        IEnumerable<DataPoint> Exit(int neighbour, ChartPoint far)
        {
            if (points.ElementAtOrDefault(neighbour) is { } near && IsNear(near) && panel.CanShow(far))
            {
                var part = Math.Min(across.PartInReach(near.X, far.X), up.PartInReach(near.Y, far.Y));
                yield return new DataPoint(across.Between(near.X, far.X, part), up.Between(near.Y, far.Y, part));
            }
        }

        return
        [
            .. points.SelectMany((point, index) => IsNear(point)
                ? [new DataPoint(point.X, point.Y)]
                : Exit(index - 1, point).Append(DataPoint.Undefined).Concat(Exit(index + 1, point))),
        ];
    }

    private sealed class Scale(DrawnAxis axis)
    {
        public bool IsNear(double value) => WithinReach(value) == Along(value);

        public double PartInReach(double near, double far) =>
            IsNear(far) ? 1 : (WithinReach(far) - Along(near)) / (Along(far) - Along(near));

        public double Between(double near, double far, double part)
        {
            var along = double.Lerp(Along(near), Along(far), part);
            return axis.IsLogarithmic() ? Math.Pow(10, along) : along;
        }

        private double Along(double value) => axis.IsLogarithmic() ? Math.Log10(value) : value;

        private double WithinReach(double value)
        {
            var (low, high) = (Along(axis.Minimum), Along(axis.Maximum));
            return Math.Min(Math.Max(Along(value), low - (Reach * (high - low))), high + (Reach * (high - low)));
        }
    }
}
