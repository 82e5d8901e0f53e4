using DbpCluster.Phy.Catalogues;

namespace DbpCluster.Phy.Exchanges;

/// <summary>The options that iterative detectors share. One that a single detector has is declared with that detector.</summary>
internal static class IterationOptions
{
    public const int MostIterations = 100;

    public static readonly WholeOption Iterations = new("iterations", 1, MostIterations, "Iterations of an iterative algorithm.");

    public static readonly RealOption Damping =
        new("damping", 0, 1, "The weight of each new value: 1 is no damping.") { AboveLeast = true };

    public static readonly WholeOption Rounds =
        new("rounds", 1, MostIterations, "After how many of the last iterations clusters share their sums.");
}
