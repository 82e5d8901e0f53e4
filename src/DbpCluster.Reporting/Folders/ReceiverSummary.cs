using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Statistics;

namespace DbpCluster.Reporting.Folders;

/// <summary>A receiver over all of its points.</summary>
internal sealed class ReceiverSummary
{
    public ReceiverSummary(Scenario scenario, Receiver receiver, IEnumerable<PointResult> points)
    {
        (Scenario, Receiver, Points) = (scenario, receiver, [.. points.OrderBy(point => point.SnrDb)]);
        SnrAtTarget = SnrAtBer.Of(Points, scenario.TargetBer);
        Traffic = new PointResult(receiver.Name, double.NaN)
        {
            Vectors = Points.Sum(point => point.Vectors),
            Seconds = Points.Sum(point => point.Seconds),
            ClippedValues = Points.Sum(point => point.ClippedValues),
            Links = [.. Points.SelectMany(point => point.Links.Index()).GroupBy(link => link.Index, link => link.Item).Select(Sum)],
        };
    }

    public Scenario Scenario { get; }

    public Receiver Receiver { get; }

    /// <summary>By rising SNR.</summary>
    public IReadOnlyList<PointResult> Points { get; }

    /// <summary>Null where the points do not enclose the scenario's target BER.</summary>
    public SnrAtBer? SnrAtTarget { get; }

    /// <summary>The points' links, vectors, seconds and clipped values, added up. It has no SNR and no counts.</summary>
    public PointResult Traffic { get; }

    /// <summary>Whether its beliefs were made elsewhere, so that the scenario's detector says nothing about them.</summary>
    public bool IsExternal => Traffic.Links.Count == 0;

    /// <summary>
    /// Whether it has the whole array in one cluster, so that its link is no measure of what decentralizing saves.
    /// </summary>
    public bool IsOneCluster => Traffic.Links.Count == 1;

    public long DegradedFrames => Points.Sum(point => point.Counts.DegradedFrames);

    /// <summary>The payload at the carrier's symbol rate, over all links and both directions.</summary>
    public double? RequiredGbitPerSecond => GbitPerSecond(Traffic.PayloadBytesPerVector);

    public double? BusiestLinkGbitPerSecond => GbitPerSecond(Traffic.BusiestBytesPerVector);

    /// <summary>Why there is no <see cref="SnrAtTarget"/>, in a few words. Null where there is one.</summary>
    public string? WhyNoSnrAtTarget =>
        SnrAtTarget is not null ? null
        : Points.Count < Scenario.SnrDb.Count ? "not known yet: some points have not been run"
        : Points.All(point => point.Counts.Ber > Scenario.TargetBer)
            ? ErrorFloor.Of(Points) is null ? "not reached: add higher SNRs" : "not reached: it has an error floor"
        : Points.All(point => point.Counts.Ber <= Scenario.TargetBer) ? "passed at every point: add lower SNRs"
        : "too few errors beyond it: add frames or closer SNRs";

    /// <summary>The receivers that have points, in the scenario's order.</summary>
    public static IReadOnlyList<ReceiverSummary> Of(Scenario scenario, IEnumerable<PointResult> points)
    {
        var byReceiver = points.Where(point => point.Counts.Frames > 0).ToLookup(point => point.Receiver);
        return
        [
            .. scenario.Receivers.Where(receiver => byReceiver.Contains(receiver.Name))
                .Select(receiver => new ReceiverSummary(scenario, receiver, byReceiver[receiver.Name])),
        ];
    }

    public double? GbitPerSecond(double? bytesPerVector) => bytesPerVector is { } bytes ? Scenario.GbitPerSecond(bytes) : null;

    // Wire bytes stay unknown if any point lacks them.
    private static LinkTotals Sum(IEnumerable<LinkTotals> link) => link.Aggregate((a, b) =>
        new LinkTotals(a.UpPayload + b.UpPayload, a.DownPayload + b.DownPayload, a.UpWire + b.UpWire, a.DownWire + b.DownWire));
}
