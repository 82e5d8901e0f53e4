using OxyPlot;

namespace DbpCluster.Reporting.Plots;

/// <summary>The look of a series. The first 108 differ in marker or dash, so none depends on colour.</summary>
internal readonly record struct SeriesStyle(int Number)
{
    public const double Thickness = 1.6;

    public static readonly OxyColor Ink = OxyColor.FromRgb(0x1a, 0x1a, 0x1a);
    public static readonly OxyColor Grey = OxyColor.FromRgb(0x66, 0x66, 0x66);

    // Okabe and Ito's palette for colour-blind readers, without the yellow that is lost on white.
    private static readonly uint[] Colours = [0x0072B2, 0xD55E00, 0x009E73, 0x000000, 0xCC79A7, 0xE69F00, 0x56B4E9];

    private static readonly double[][] DashPatterns =
        [[], [4, 2], [1, 1.5], [6, 1.5, 1, 1.5], [9, 2.5], [4, 1.5, 1, 1.5, 1, 1.5], [2.2, 3.5], [8, 1.5, 3, 1.5], [1, 1.2, 1, 4]];

    // Paths from the marker's centre: circle, square, triangle, diamond, inverted triangle, cross.
    private static readonly string[] Shapes =
    [
        "m-3.6,0a3.6,3.6 0 1 0 7.2,0a3.6,3.6 0 1 0-7.2,0z",
        "m-3.2-3.2h6.4v6.4h-6.4z",
        "m0-4.6l4.2,7.4h-8.4z",
        "m0-4.6l4.2,4.6-4.2,4.6-4.2-4.6z",
        "m0,4.6l4.2-7.4h-8.4z",
        "m-1.4-4.4h2.8v3h3v2.8h-3v3h-2.8v-3h-3v-2.8h3z",
    ];

    public OxyColor Colour => OxyColor.FromUInt32(0xFF000000 | Colours[Number % Colours.Length]);

    // Twelve markers and nine dashes come round together after 36 series, so the dashes then shift by one.
    public double[] Dashes => DashPatterns[(Number + (Number / 36)) % DashPatterns.Length];

    private bool Filled => (Number + (Number / Shapes.Length)) % 2 == 0;

    public void DrawMarkers(SvgCanvas canvas, IEnumerable<ScreenPoint> points)
    {
        var shape = Shapes[Number % Shapes.Length];
        canvas.Path(
            string.Concat(points.Select(point => $"M{SvgCanvas.N(point.X)},{SvgCanvas.N(point.Y)}{shape}")),
            Filled ? Colour : OxyColors.White, Colour, 1.3);
    }
}
