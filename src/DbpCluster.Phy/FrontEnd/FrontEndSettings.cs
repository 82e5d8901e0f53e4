using DbpCluster.Phy.Drops;

namespace DbpCluster.Phy.FrontEnd;

/// <summary>How a receiver comes by the covariance of interference.</summary>
internal enum Covariance
{
    /// <summary>It is given the interferers' channel.</summary>
    Known,

    /// <summary>Each front end estimates that from samples of interference and noise alone.</summary>
    Local,

    /// <summary>The clusters estimate it together.</summary>
    Joint,
}

/// <summary>What a cluster's antennas meet beyond thermal noise, and what it does about that. The default is nothing.</summary>
/// <param name="Interferers">J, the Gaussian senders in other cells.</param>
/// <param name="InrDb">Their total power at an antenna over N0.</param>
/// <param name="AdcBits">The bits of each converter, or null for ideal ones.</param>
/// <param name="Whitens">Whether it uses the covariance of all that, rather than take the same power as white.</param>
internal sealed record FrontEndSettings(int Interferers = 0, double InrDb = 0, int? AdcBits = null, bool Whitens = true)
{
    public bool IsIdeal => Interferers == 0 && AdcBits is null;

    /// <summary>The interferers' total power at an antenna.</summary>
    public double InterferenceAt(PowerLevels levels) => Interferers == 0 ? 0 : levels.Noise * Math.Pow(10, InrDb / 10);

    /// <summary>The variance of the converters' distortion at an antenna of mean power.</summary>
    public double DistortionAt(PowerLevels levels) => AdcBits is { } bits
        ? UniformQuantizer.Of(bits).Distortion * (levels.Powers.Sum() + InterferenceAt(levels) + levels.BelievedNoise)
        : 0;

    /// <summary>Each interferer's power. They bring no thermal noise of their own.</summary>
    public PowerLevels InterferersAt(PowerLevels levels) =>
        new([.. Enumerable.Repeat(InterferenceAt(levels) / Interferers, Interferers)], Noise: 0, BelievedNoise: 0);

    /// <summary>These levels, with all that the cluster takes for white beyond the thermal noise.</summary>
    public PowerLevels WithFrontEndNoise(PowerLevels levels) =>
        levels with { FrontEndNoise = DistortionAt(levels) + (Whitens ? 0 : InterferenceAt(levels)) };
}
