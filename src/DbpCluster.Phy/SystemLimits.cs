namespace DbpCluster.Phy;

/// <summary>The largest system that the detectors and the random streams are made for.</summary>
internal static class SystemLimits
{
    public const int Antennas = 4096;
    public const int Users = 256;
}
