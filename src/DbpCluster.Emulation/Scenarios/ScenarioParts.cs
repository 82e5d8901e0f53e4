using DbpCluster.Emulation.Formats;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Statistics;
using DbpCluster.Phy.Channels;
using DbpCluster.Phy.Detection;

namespace DbpCluster.Emulation.Scenarios;

/// <summary>A detector and how it uses the interconnect.</summary>
internal sealed record Receiver(string Name, DetectorChoice Detector)
{
    public NumberFormat Format { get; init; } = NumberFormat.F32;

    /// <summary>A partition of its own, or null for the scenario's.</summary>
    public Partition? Clusters { get; init; }
}

internal enum ChannelKind
{
    Rayleigh,
    Awgn,
    Correlated,
    Rician,
    File,
}

/// <summary>The scenario's <c>channel</c>. A key that belongs to one model is read for that model alone.</summary>
internal sealed record ChannelSettings
{
    public ChannelKind Model { get; init; } = ChannelKind.Rayleigh;

    public int Coherence { get; init; } = 16;

    public double PowerSpreadDb { get; init; }

    public double Rho { get; init; } = 0.5;

    public double KFactorDb { get; init; } = 10;

    /// <summary>The channel file, as a full path.</summary>
    public string? Path { get; init; }

    public string? Variable { get; init; }

    public IReadOnlyList<string>? Axes { get; init; }

    public Normalization Normalize { get; init; } = Normalization.User;
}

/// <summary>A point ends at <paramref name="BlockErrors"/>, within its least and most frames.</summary>
internal sealed record StopRule(long BlockErrors = 100, long MinFrames = 10, long MaxFrames = 1000)
{
    public static StopRule Exactly(long frames) => new(MinFrames: frames, MaxFrames: frames);

    /// <summary>Why a point with these counts ends, or null if it goes on.</summary>
    public StopReason? ReasonAt(ErrorCounts counts) =>
        MinFrames < MaxFrames && counts.Frames >= MinFrames && counts.BlockErrors >= BlockErrors ? StopReason.Errors
        : counts.Frames >= MaxFrames ? StopReason.MaxFrames
        : null;

    /// <summary>
    /// Whether a fresh run under this rule would get as far as these counts, which were made under another rule.
    /// </summary>
    /// <remarks>
    /// That depends on the block errors one frame earlier, which are not stored. They are at most those now. They are also
    /// below the other rule's limit if that was in force, or it would have ended the point then.
    /// </remarks>
    public bool Reaches(ErrorCounts counts, StopRule countedUnder)
    {
        var errorsBefore = countedUnder.MinFrames < Math.Min(countedUnder.MaxFrames, counts.Frames)
            ? Math.Min(counts.BlockErrors, countedUnder.BlockErrors - 1)
            : counts.BlockErrors;
        return counts.Frames <= MaxFrames && (counts.Frames <= MinFrames || errorsBefore < BlockErrors);
    }
}

/// <summary>Slows each link of the emulator, in each direction. A null rate is no limit.</summary>
internal sealed record LinkSettings(double? BitsPerSecond = null, TimeSpan Delay = default);
