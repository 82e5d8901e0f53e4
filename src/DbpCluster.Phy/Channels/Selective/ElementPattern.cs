using System.Runtime.CompilerServices;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Channels.Selective;

/// <summary>How an antenna's power gain falls away from its boresight. Its peak is taken as 1.</summary>
/// <remarks>TR 38.901 table 7.3-1: a parabola in dB for each angle, and a floor for the two together.</remarks>
/// <param name="Name">As a scenario gives it.</param>
/// <param name="BeamwidthDegrees">Between the two half-power angles.</param>
internal sealed record ElementPattern(string Name, double BeamwidthDegrees)
{
    private const double Floor = 1e-3;

    public static ElementPattern Isotropic { get; } = new("isotropic", double.PositiveInfinity);

    public static ElementPattern Sector { get; } = new("38.901", 65);

    /// <summary>The gain of a ray, from its vertical and its horizontal <see cref="Cut"/>.</summary>
    [MethodImpl(Lanes.Inline)]
    public static double Gain(double vertical, double horizontal) => double.MaxNative(vertical * horizontal, Floor);

    /// <summary>The gain in one plane, so many turns off the boresight.</summary>
    public double Cut(double turns)
    {
        var widths = 360 * (turns - Math.Round(turns)) / BeamwidthDegrees;
        return widths == 0 ? 1 : double.Exp10(-1.2 * widths * widths);
    }
}
