using DbpCluster.Phy.Channels;

namespace DbpCluster.Emulation.Scenarios.Keys;

/// <summary>The keys under <c>channel</c>.</summary>
internal static class ChannelKeys
{
    public static readonly Key<ChannelKind> Model = new("model", Rules.Choice<ChannelKind>(), "Where H comes from.");

    public static readonly Key<long> Coherence =
        new("coherence", Rules.Whole(1, 1_000_000_000), "Symbol vectors for which H stays fixed, never beyond a frame.");

    public static readonly Key<double> PowerSpreadDb =
        new("power_spread_db", Rules.Number(0, 100), "The users' powers are spaced evenly in dB over this range.");

    public static readonly Key<double> Rho =
        new("rho", Rules.Number(0, 1), "Of the model correlated: the correlation between neighbouring antennas.");

    public static readonly Key<double> KFactorDb =
        new("k_factor_db", Rules.Number(-100, 100), "Of the model rician: the direct path's power over the scattered power.");

    public static readonly Key<string> Path =
        new("path", Rules.Text(4096), "Of the model file: the file, relative to the scenario.") { IsText = true };

    public static readonly Key<string> Variable =
        new("variable", Rules.Text(4096), "Of the model file: the array, if several could be meant.") { IsText = true };

    public static readonly Key<IReadOnlyList<string>> Axes =
        new("axes", ListRules.Axes, "Of the model file: the order of the array's axes, if its shape is ambiguous.");

    public static readonly Key<Normalization> Normalize =
        new("normalize", Rules.Choice<Normalization>(), "Of the model file: scale each column to energy N, H to NK, or nothing.");

    /// <summary>The keys that only one model has.</summary>
    public static readonly (Key Key, ChannelKind Model)[] OfOneModel =
    [
        (Rho, ChannelKind.Correlated), (KFactorDb, ChannelKind.Rician),
        (Path, ChannelKind.File), (Variable, ChannelKind.File), (Axes, ChannelKind.File), (Normalize, ChannelKind.File),
    ];

    public static readonly SectionKey Channel =
        new("channel", "The channel between users and antennas.",
            [Model, Coherence, PowerSpreadDb, .. OfOneModel.Select(own => own.Key)])
        {
            Shorthand = Model,
        };
}
