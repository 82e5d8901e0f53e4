using DbpCluster.Emulation.Formats;
using DbpCluster.Emulation.Statistics;
using DbpCluster.Phy.Catalogues;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;

namespace DbpCluster.Emulation.Scenarios;

/// <summary>A detector, or in a downlink a precoder, and how it uses the interconnect.</summary>
internal sealed record Receiver(string Name, DetectorChoice Detector)
{
    /// <summary>The values of its keys that are not its detector's, by name.</summary>
    public Settings Given { get; init; } = Settings.None;

    public NumberFormat Format
    {
        get => (NumberFormat?)Given.Find(ReceiverKeys.Format.Name) ?? NumberFormat.F32;
        init => Given = Given.With(ReceiverKeys.Format.Name, value);
    }

    /// <summary>Samples are of all users alike, so the exchanges that send them ignore the key.</summary>
    public Serving Serving
    {
        get =>
            Given.Find(ReceiverKeys.Serving.Name) is Serving rule && !Detector.SendsSamples ? rule : default;
        init => Given = Given.With(ReceiverKeys.Serving.Name, value == default ? null : value);
    }

    /// <summary>A partition of its own, or null for the scenario's.</summary>
    public ClusterLayout? Clusters
    {
        get => (ClusterLayout?)Given.Find(ReceiverKeys.Clusters.Name);
        init => Given = Given.With(ReceiverKeys.Clusters.Name, value);
    }

    /// <summary>The most times that a frame is detected and decoded.</summary>
    public int Passes
    {
        get => (int?)Given.Find(ReceiverKeys.Passes.Name) ?? 1;
        init => Given = Given.With(ReceiverKeys.Passes.Name, value == 1 ? null : value);
    }

    /// <summary>Whether fusion makes the further passes alone, from the payloads of the first.</summary>
    public bool IteratesAtFusion => Passes > 1 && Detector.RunsAtFusion;

    /// <summary>Whether further passes cross the interconnect.</summary>
    public bool SendsFeedback => Passes > 1 && !Detector.RunsAtFusion;

    public bool HasBeams => Detector.Exchange == ExchangeChoice.Beams;

    /// <summary>Null for the default, and without beams.</summary>
    public int? Beams => HasBeams ? (int?)Given.Find(ReceiverKeys.Beams.Name) : null;

    /// <summary>Null without beams.</summary>
    public int? BeamPrbs => HasBeams ? (int?)Given.Find(ReceiverKeys.BeamPrbs.Name) ?? ReceiverKeys.UsualBeamPrbs : null;

    public Receiver With(Key key, object? value) => this with { Given = Given.With(key.Name, value) };

    /// <summary>The value of a receiver's key in that scenario, or its default. Null where it has neither.</summary>
    public object? Find(ValueKey key, Scenario scenario) =>
        key.Name == ReceiverKeys.Name.Name ? Name
        : key.Name == scenario.List.Shorthand ? Detector.Kind
        : key.Name == ReceiverKeys.Exchange.Name ? Detector.Exchange
        : key == FrontEndKeys.Directions ? scenario.DirectionsOf(this)
        : key == ReceiverKeys.Beams ? Beams
        : key == ReceiverKeys.BeamPrbs ? (scenario.IsSelective ? BeamPrbs : null)
        : Detector.Options.Find(key.Name) ?? Given.Find(key.Name) ?? key.Default(scenario);
}

/// <summary>Why a point ended.</summary>
internal enum StopReason
{
    Errors,
    MaxFrames,

    /// <summary>It has not met its stop rule: the run was interrupted, failed or is still going.</summary>
    Interrupted,
}

/// <summary>A point ends at <paramref name="BlockErrors"/>, within its least and most frames.</summary>
internal sealed record StopRule(long BlockErrors, long MinFrames, long MaxFrames)
{
    public static StopRule Exactly(long frames) => new(new Scenario().Stop.BlockErrors, frames, frames);

    /// <summary>Why a point with these counts ends, or null if it continues.</summary>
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
