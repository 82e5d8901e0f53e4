using System.Numerics;
using DbpCluster.Phy.Frames;

namespace DbpCluster.Phy.Drops;

/// <summary>The area of a cell-free network, and how its signals fade with distance.</summary>
/// <remarks>The model is that of Björnson and Sanguinetti, IEEE Transactions on Wireless Communications 19(1), 2020.</remarks>
/// <param name="Side">That of the square, in metres.</param>
/// <param name="Wraps">Whether distances are those on a torus, so that no user is at an edge.</param>
/// <param name="Sites">Where the clusters stand.</param>
/// <param name="Users">Where the users stand.</param>
/// <param name="Height">Of the sites above the users, in metres.</param>
/// <param name="PathGainDb">At 1 m.</param>
/// <param name="PathLossExponent">The power falls with this power of the distance.</param>
/// <param name="ShadowingDb">The standard deviation of the shadowing.</param>
/// <param name="SpreadDegrees">That of the paths' azimuths around the user's.</param>
/// <param name="NoiseDbm">At each antenna.</param>
internal sealed record NetworkArea(
    double Side, bool Wraps, Places Sites, Places Users, double Height, double PathGainDb, double PathLossExponent,
    double ShadowingDb, double SpreadDegrees, double NoiseDbm)
{
    /// <summary>The shortest way from one place to another.</summary>
    public Complex Offset(Complex from, Complex to) => to - from is var direct && Wraps
        ? direct - (Side * new Complex(Math.Round(direct.Real / Side), Math.Round(direct.Imaginary / Side)))
        : direct;

    /// <summary>Before shadowing, at this distance along the ground. The law holds from 1 m on.</summary>
    public double GainDbAt(double distance) =>
        PathGainDb - (5 * PathLossExponent * Math.Log10(Math.Max((distance * distance) + (Height * Height), 1)));

    /// <summary>The gain half-way between two of so many sites on a grid: that of a typical user at its nearest site.</summary>
    public double TypicalGainDb(int sites) => GainDbAt(Side / Math.Sqrt(sites) / 2);
}

/// <summary>A cell-free network: each cluster is an access point at a site of its own. Each frame is a new drop.</summary>
internal sealed class Network
{
    // What is kept of past drops is mostly a matrix for each user at each cluster.
    private const long EntriesKept = 1 << 20;

    private readonly RecentFrames<NetworkDrop> _drops;

    /// <param name="area">The square.</param>
    /// <param name="clusters">The access points.</param>
    /// <param name="userPowers">Each user's power, relative to the others.</param>
    /// <param name="pilots">The orthogonal pilots that the users share.</param>
    /// <param name="seed">The scenario's seed.</param>
    public Network(NetworkArea area, Partition clusters, IReadOnlyList<double> userPowers, int pilots, long seed)
    {
        (Area, Clusters) = (area, clusters);
        FramesKept = (int)Math.Clamp(EntriesKept / clusters.CovarianceEntries(userPowers.Count), 2, 16);
        _drops = new(FramesKept, frame => new(area, clusters.Count, userPowers, pilots, seed, frame));
    }

    public NetworkArea Area { get; }

    public Partition Clusters { get; }

    /// <summary>For how many frames it is worth keeping what follows from their drops.</summary>
    public int FramesKept { get; }

    public NetworkDrop this[long frame] => _drops[frame];
}
