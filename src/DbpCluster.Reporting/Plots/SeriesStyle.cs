using OxyPlot;

namespace DbpCluster.Reporting.Plots;

/// <summary>The look of a series. The first 108 differ in marker or dash, so none depends on colour.</summary>
internal readonly record struct SeriesStyle(int Number)
{
    public const double Thickness = 1.6;
    public const double BarThickness = 1;

    public static readonly OxyColor Ink = OxyColor.FromRgb(0x1a, 0x1a, 0x1a);
    public static readonly OxyColor Grey = OxyColor.FromRgb(0x66, 0x66, 0x66);

    // Okabe and Ito's palette for colour-blind readers, without the yellow that is lost on white.
    private static readonly uint[] Colours = [0x0072B2, 0xD55E00, 0x009E73, 0x000000, 0xCC79A7, 0xE69F00, 0x56B4E9];

    private static readonly double[][] DashPatterns =
    [
        [], [4, 2], [1, 1.5], [6, 1.5, 1, 1.5], [9, 2.5], [4, 1.5, 1, 1.5, 1, 1.5],
        [2.2, 3.5], [8, 1.5, 3, 1.5], [1, 1.2, 1, 4],
    ];

    public OxyColor Colour => OxyColor.FromUInt32(0xFF000000 | Colours[Number % Colours.Length]);

    // Twelve markers and nine dashes come round together after 36 series, so the dashes then shift by one.
    public double[] Dashes => DashPatterns[(Number + (Number / 36)) % DashPatterns.Length];

    public Marker Marker => Marker.All[Number % Marker.All.Count];

    public Paint MarkerPaint => new(Filled ? Colour : OxyColors.White, Colour, 1.3);

    private bool Filled => (Number + (Number / Marker.All.Count)) % 2 == 0;

    /// <summary>Gives each name a style in order of appearance, except where a series asks for one.</summary>
    public static Func<Series, SeriesStyle> Assign(IEnumerable<Series> all)
    {
        var numbers = all.Select(series => series.Name).Distinct().Index().ToDictionary(name => name.Item, name => name.Index);
        return series => new SeriesStyle(series.Style ?? numbers[series.Name]);
    }

    public void DrawMarkers(Canvas canvas, IReadOnlyList<ScreenPoint> points)
    {
        if (points.Count > 0)
        {
            canvas.Markers(Marker, points, MarkerPaint);
        }
    }
}
