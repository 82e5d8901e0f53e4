using System.Runtime.InteropServices;
using System.Security.Cryptography;
using DbpCluster.Arrays.Channels;
using DbpCluster.Emulation.Values;
using DbpCluster.Phy.Catalogues;
using DbpCluster.Phy.Channels;
using DbpCluster.Phy.Channels.Flat;
using DbpCluster.Phy.Channels.Selective;
using DbpCluster.Phy.Channels.Stored;

namespace DbpCluster.Emulation.Scenarios;

/// <summary>What a point records of its channel file.</summary>
/// <param name="Samples">Those that it could draw from.</param>
/// <param name="WeakestUserDb">The lowest large-scale power of a user, after scaling.</param>
/// <param name="ShareBelowLimit">The share of its users whose power puts them below Shannon's limit at the point's SNR.</param>
internal sealed record FileSummary(int Samples, double WeakestUserDb, double ShareBelowLimit);

/// <summary>The channel model <c>file</c>: its keys, and what a run says of it.</summary>
internal static class StoredChannel
{
    // What these three choose is checked by the hash of the values, so a resumed run may find its file in another place.
    public static readonly RuleOption PathOption =
        new("path", Rules.Text(4096).Boxed(), "Of the model file: the file, relative to the scenario.")
        { IsText = true, IsFile = true, Effect = Effect.Figures };

    public static readonly RuleOption Variable =
        new("variable", Rules.Text(4096).Boxed(), "Of the model file: the array, if several could be meant.")
        { IsText = true, Effect = Effect.Figures };

    public static readonly RuleOption Axes =
        new("axes", ListRules.Axes.Boxed(), "Of the model file: the order of the array's axes, if its shape is ambiguous.")
        { Effect = Effect.Figures };

    public static readonly ChoiceOption<Normalization> Normalize =
        new("normalize", "Of the model file: what is scaled to unit power: the file, each user's mean, column or matrix.");

    public static ChannelKind Kind { get; } = new(
        "file",
        setup => setup.Stored is { Band: null } ? new SampledChannel(WalkOf(setup)) : new SampledBand(WalkOf(setup)),
        PathOption.Is(null), Variable.Is(null), Axes.Is(null), Normalize.Is(Normalization.File))
    {
        Revisions = 2,
        IsSelective = options => ((IReadOnlyList<string>?)options.Get(Axes))?.Contains(ChannelArray.Subcarrier) ?? false,
        Independence = (_, _) => 0,
    };

    /// <summary>The axes, if the scenario gives them.</summary>
    public static IReadOnlyList<string>? AxesOf(Scenario scenario) => (IReadOnlyList<string>?)scenario.ChannelOptions.Get(Axes);

    /// <summary>Identifies a channel file by the values that were read from it.</summary>
    public static string Hash(ChannelRows rows, int antennas)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(MemoryMarshal.AsBytes([rows.Users, rows.Rms]));
        hash.AppendData(rows.Band is { } band ? BitConverter.GetBytes(band.Subcarriers) : []);
        foreach (var piece in rows.Pieces(0, antennas))
        {
            hash.AppendData(MemoryMarshal.AsBytes(piece.Span));
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    /// <summary>What a point records of the file.</summary>
    /// <param name="scenario">It names the file.</param>
    /// <param name="setup">With the file's rows.</param>
    /// <param name="leastPowerDb">The power at which a user is at Shannon's limit, at the point's SNR.</param>
    public static FileSummary SummaryOf(Scenario scenario, ChannelSetup setup, double leastPowerDb)
    {
        var walk = WalkOf(setup);
        var (levels, scaleDb) = (walk.LevelsDb, 2 * Decibels(walk.Rms));
        double ShareBelow(double db) =>
            (Array.BinarySearch(levels, (float)db) is var at && at < 0 ? ~at : at) / (double)levels.Length;
        return new(
            walk.Stored.Samples, levels[0] + scaleDb,
            scenario.UserPowers.Average(power => ShareBelow(leastPowerDb - scaleDb - Decibels(power))));
    }

    /// <summary>A sentence on how far apart the file's users are, and on what the scenario removes of that.</summary>
    public static string Levels(Scenario scenario, ChannelSetup setup)
    {
        var walk = WalkOf(setup);
        var levels = (walk with { Normalization = Normalization.File }).LevelsDb;
        var level = $"the file's mean power of {Math.Round(2 * Decibels(walk.Stored.Rms), 1) + 0.0:F1} dB";
        var removed = walk.Normalization switch
        {
            Normalization.File => $"only {level}",
            Normalization.UserMean => "each user's mean power, and kept the fading",
            Normalization.User => "each user's power in each sample: its path loss and its fading",
            Normalization.Matrix => "each matrix's mean power, and kept the differences within it",
            _ => $"nothing, not even {level}",
        };
        var isDistributed = scenario.Csi == Csi.Pilots
            && scenario.Clusters.Views(scenario.StreamCount).Any(cluster => walk.OwnPowersOf(cluster) is not null);
        return $"The users in {Path.GetFileName(scenario.Files.First())} are up to "
            + $"{levels[^1] - levels[0]:F1} dB apart, "
            + $"and normalize: {Settings.Text(walk.Normalization)} removed {removed}."
            + (isDistributed
                ? " Their powers differ between clusters, so each cluster estimates H with its own. For a centralized "
                    + "reference, keep these clusters and use the exchange gram: one cluster, or samples, "
                    + "would have one power per user."
                : "");
    }

    private static double Decibels(double power) => 10 * Math.Log10(power);

    private static SampleWalk WalkOf(ChannelSetup setup)
    {
        var rows = setup.Stored ?? throw new InvalidOperationException("The channel file's rows have not come.");
        var (draws, subcarriers) = rows.Band is null ? (setup.Grid.Blocks, 1) : (1, setup.Grid.Subcarriers);
        return new(rows, setup.Options.Get(Normalize), setup.Antennas, draws, subcarriers) { Layers = setup.Layers };
    }
}
