namespace DbpCluster.Phy;

/// <summary>The largest system that the detectors and the random streams are made for.</summary>
internal static class SystemLimits
{
    public const int Antennas = 4096;

    /// <summary>It also limits the streams.</summary>
    public const int Users = 256;

    /// <summary>One transport block has at most so many.</summary>
    public const int Layers = 4;
}
