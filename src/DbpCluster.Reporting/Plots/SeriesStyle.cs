using OxyPlot;
using OxyPlot.Series;

namespace DbpCluster.Reporting.Plots;

/// <summary>The look of a series. The first 108 differ in marker or dash, so none depends on colour.</summary>
internal readonly record struct SeriesStyle(int Number)
{
    public const int DashCount = 9;
    public const double Thickness = 1.6;
    public const double MarkerThickness = 1.3;

    public static readonly OxyColor Ink = OxyColor.FromRgb(0x1a, 0x1a, 0x1a);
    public static readonly OxyColor Grey = OxyColor.FromRgb(0x66, 0x66, 0x66);

    // Okabe and Ito's palette for colour-blind readers, without the yellow that is lost on white.
    private static readonly uint[] Colours = [0x0072B2, 0xD55E00, 0x009E73, 0x000000, 0xCC79A7, 0xE69F00, 0x56B4E9];

    private static readonly double[][] DashPatterns =
    [
        [], [4, 2], [1, 1.5], [6, 1.5, 1, 1.5], [9, 2.5], [4, 1.5, 1, 1.5, 1, 1.5],
        [2.2, 3.5], [8, 1.5, 3, 1.5], [1, 1.2, 1, 4],
    ];

    private static readonly Marker[] Markers =
    [
        new(MarkerType.Circle, 3.6, "*"), new(MarkerType.Square, 3.2, "square*"),
        new(MarkerType.Triangle, 4.2, "triangle*"), new(MarkerType.Diamond, 3.7, "diamond*"),
        new(MarkerType.Custom, 4.2, "triangle*", TexRotation: 180) { Outline = [new(0, 1.1), new(1, -0.67), new(-1, -0.67)] },
        new(MarkerType.Custom, 4.2, "triangle*", TexRotation: -90) { Outline = [new(1.1, 0), new(-0.67, 1), new(-0.67, -1)] },
    ];

    /// <summary>The number of its colour, if that is not to follow its marker.</summary>
    public int? ColourNumber { get; init; }

    /// <summary>The same for its dashes.</summary>
    public int? DashNumber { get; init; }

    public OxyColor Colour => OxyColor.FromUInt32(0xFF000000 | Colours[(ColourNumber ?? Number) % Colours.Length]);

    /// <summary>In line widths, or null for a solid line.</summary>
    /// <remarks>Twelve markers and nine dashes repeat together after 36 series, so the dashes then shift by one.</remarks>
    public double[]? Dashes =>
        DashPatterns[(DashNumber ?? (Number + (Number / 36))) % DashCount] is [_, ..] dashes ? dashes : null;

    public Marker Marker => Markers[Number % Markers.Length];

    public OxyColor MarkerFill => (Number + (Number / Markers.Length)) % 2 == 0 ? Colour : OxyColors.White;

    /// <summary>OxyPlot's series in this style, without points.</summary>
    public LineSeries ToLine(Trace trace, string? title = null) => new()
    {
        Title = title,
        Color = trace == Trace.Markers ? OxyColors.Transparent : Colour,
        Dashes = Dashes,
        StrokeThickness = Thickness,
        LineJoin = LineJoin.Round,
        MarkerType = trace == Trace.Line ? MarkerType.None : Marker.Type,
        MarkerOutline = Marker.Outline,
        MarkerSize = Marker.Size,
        MarkerFill = MarkerFill,
        MarkerStroke = Colour,
        MarkerStrokeThickness = MarkerThickness,
    };
}

/// <summary>A marker for OxyPlot, with its size in pixels, and the same marker for pgfplots.</summary>
internal sealed record Marker(MarkerType Type, double Size, string TexName, int TexRotation = 0)
{
    public ScreenPoint[]? Outline { get; init; }

    /// <summary>Its size in pgfplots, whose triangle and diamond are smaller.</summary>
    public double TexPoints => Type is MarkerType.Circle or MarkerType.Square ? 2.1 : 2.9;
}
