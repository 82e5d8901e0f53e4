using DbpCluster.Emulation.Formats;
using DbpCluster.Phy.Scoring;

namespace DbpCluster.Emulation.Points;

/// <summary>What fusion holds of a frame, from its first slice to its last pass. It is reused for frame after frame.</summary>
internal sealed class FrameAtFusion(Point point)
{
    public long Number { get; private set; }

    public FrameBeliefs Beliefs { get; } = new(point.Scenario.FrameSymbols, point.Scenario.StreamCount);

    /// <summary>Null with one pass.</summary>
    public FrameFeedback? Feedback { get; } =
        point.Receiver.Passes > 1 ? new(point.Experiment.Frames.Format, point.Receiver.Passes) : null;

    /// <summary>Where fusion makes the further passes alone: each slice's payloads, in the order in which they came.</summary>
    public List<Arrival>[]? Payloads { get; } =
        point.Receiver.IteratesAtFusion ? [.. point.Plan.Slices.Select(_ => new List<Arrival>())] : null;

    /// <summary>That of the passes so far. Null until the first is decoded.</summary>
    public FrameScore? Score { get; set; }

    public FrameAtFusion Begin(long number)
    {
        (Number, Score) = (number, null);
        Array.ForEach(Payloads ?? [], payloads => payloads.Clear());
        return this;
    }
}
