using OxyPlot;

namespace DbpCluster.Reporting.Plots;

/// <summary>A marker's outline, in pixels from its centre with y downwards. One without corners is the circle.</summary>
internal sealed record Marker(string Name, IReadOnlyList<ScreenVector> Corners)
{
    public const double CircleRadius = 3.6;

    public static IReadOnlyList<Marker> All { get; } =
    [
        new("circle", []),
        new("square", [new(-3.2, -3.2), new(3.2, -3.2), new(3.2, 3.2), new(-3.2, 3.2)]),
        new("triangle", [new(0, -4.6), new(4.2, 2.8), new(-4.2, 2.8)]),
        new("diamond", [new(0, -4.6), new(4.2, 0), new(0, 4.6), new(-4.2, 0)]),
        new("wedge", [new(0, 4.6), new(4.2, -2.8), new(-4.2, -2.8)]),
        new("cross",
        [
            new(-1.4, -4.4), new(1.4, -4.4), new(1.4, -1.4), new(4.4, -1.4), new(4.4, 1.4), new(1.4, 1.4),
            new(1.4, 4.4), new(-1.4, 4.4), new(-1.4, 1.4), new(-4.4, 1.4), new(-4.4, -1.4), new(-1.4, -1.4),
        ]),
    ];

    public bool IsCircle => Corners.Count == 0;
}
