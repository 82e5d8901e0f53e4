using DbpCluster.Emulation.Values;
using DbpCluster.Phy.Catalogues;
using DbpCluster.Phy.Channels;
using DbpCluster.Phy.Channels.Flat;
using DbpCluster.Phy.Drops;

namespace DbpCluster.Emulation.Scenarios;

/// <summary>The channel model <c>cell-free</c> and its keys.</summary>
internal static class CellFreeKeys
{
    public const int UsualCoherence = 190;
    public const int UsualAntennasAtSite = 4;

    /// <summary>A user's results in a drop are a mean over the frame's blocks, so a frame has this many by default.</summary>
    public const int UsualBlocks = 32;

    public const int UsualDrops = 25;

    public static readonly RealOption Side = new("side_m", 1, 1e6, "Of the model cell-free: the side of the square, in metres.");

    public static readonly RuleOption Wrap =
        new("wrap", Rules.Flag.Boxed(), "Of the model cell-free: whether distances are those on a torus.");

    public static readonly RuleOption Sites = PlacesOf("sites", "clusters");
    public static readonly RuleOption Positions = PlacesOf("positions", "users");

    public static readonly RealOption Height =
        new("height_m", 0, 1e6, "Of the model cell-free: the sites' height above the users, in metres.");

    public static readonly RealOption PathGainDb = new("path_gain_db", -200, 50, "Of the model cell-free: the path gain at 1 m.");

    public static readonly RealOption PathLossExponent =
        new("path_loss_exponent", 0, 8, "Of the model cell-free: the power falls with this power of the distance.");

    public static readonly RealOption ShadowingDb =
        new("shadowing_db", 0, 20, "Of the model cell-free: the standard deviation of the shadowing.");

    public static readonly RealOption SpreadDegrees =
        new("angular_spread_deg", 0, 360, "Of the model cell-free: the standard deviation of the paths' azimuths.");

    public static readonly RealOption NoiseDbm =
        new("noise_dbm", -200, 100, "Of the model cell-free: the noise at each antenna.");

    public static ChannelKind Kind { get; } = new(
        "cell-free", setup => new CellFreeChannel(setup.Network!),
        Side.Is(1000), Wrap.Is(true), Sites.Is(Places.Grid), Positions.Is(Places.Random), Height.Is(10), PathGainDb.Is(-30.5),
        PathLossExponent.Is(3.67), ShadowingDb.Is(4), SpreadDegrees.Is(15), NoiseDbm.Is(-96))
    { Independence = (_, _) => 0 };

    public static NetworkArea AreaOf(Settings options) => new(
        options.Get(Side), (bool)options.Get(Wrap), (Places)options.Get(Sites), (Places)options.Get(Positions),
        options.Get(Height), options.Get(PathGainDb), options.Get(PathLossExponent), options.Get(ShadowingDb),
        options.Get(SpreadDegrees), options.Get(NoiseDbm));

    private static RuleOption PlacesOf(string name, string whose) => new(
        name, PlacesRule.Rule,
        $"Of the model cell-free: where the {whose} stand. grid, random, or a CSV file with the columns x and y in metres.")
    { IsFile = true, Load = PlacesRule.Load };
}
