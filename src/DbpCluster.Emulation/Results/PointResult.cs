using System.Text.Json.Serialization;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Statistics;

namespace DbpCluster.Emulation.Results;

/// <summary>One link's bytes during a point. Wire bytes are measured, so they are null in <c>local</c> mode.</summary>
internal sealed record LinkTotals(long UpPayload = 0, long DownPayload = 0, long? UpWire = null, long? DownWire = null)
{
    /// <summary>Link by link. Wire bytes stay unknown if any term lacks them.</summary>
    public static LinkTotals[] Sum(IEnumerable<IReadOnlyList<LinkTotals>> terms) =>
    [
        .. terms.SelectMany(links => links.Index()).GroupBy(link => link.Index, link => link.Item).Select(link => link.Aggregate(
            (a, b) => new(
                a.UpPayload + b.UpPayload, a.DownPayload + b.DownPayload, a.UpWire + b.UpWire, a.DownWire + b.DownWire))),
    ];
}

/// <summary>A point's passes after each frame's first.</summary>
/// <param name="Vectors">Those that were detected again, once for each such pass.</param>
/// <param name="Links">Their share of the point's payload. Empty where fusion made them alone.</param>
/// <param name="Rounds">For a plug-in's detector, the most that a slice took.</param>
internal sealed record FurtherPasses(long Vectors, IReadOnlyList<LinkTotals> Links, int? Rounds)
{
    public static FurtherPasses? Sum(IEnumerable<FurtherPasses?> terms) => terms.OfType<FurtherPasses>().ToList() is [_, ..] all
        ? new(all.Sum(one => one.Vectors), LinkTotals.Sum(all.Select(one => one.Links)), all.Max(one => one.Rounds))
        : null;
}

/// <summary>What was counted of one curve at one SNR. The properties with setters are stored in run folders.</summary>
internal sealed record PointResult(string Receiver, double SnrDb)
{
    /// <summary>Null where no swept key touches it.</summary>
    public Coordinates? Sweep { get; init; }

    /// <summary>Identifies the values of a channel from a file.</summary>
    public string? ChannelSha256 { get; init; }

    public FileSummary? ChannelFile { get; init; }

    /// <summary>The version of the random streams that made its frames. It has no meaning for scored frames.</summary>
    public int? StreamVersion { get; init; }

    public ErrorCounts Counts { get; init; } = new();

    public StopReason Stop { get; init; } = StopReason.Interrupted;

    /// <summary>The vectors whose payload is in <see cref="Links"/>: those of the counted frames.</summary>
    public long Vectors { get; init; }

    /// <summary>Null unless a frame had a further pass.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public FurtherPasses? Further { get; init; }

    /// <summary>Further vectors that crossed, as after the stop rule was met. Wire bytes and time include them.</summary>
    public long UncountedVectors { get; init; }

    /// <summary>
    /// By link, which has the number of its lower end's cluster. Empty for beliefs that were made elsewhere and only scored.
    /// </summary>
    public IReadOnlyList<LinkTotals> Links { get; init; } = [];

    public long ClippedValues { get; init; }

    /// <summary>For a plug-in's detector, the most rounds of a slice's first pass. For others, the scenario gives them.</summary>
    public int? Rounds { get; init; }

    public double Seconds { get; init; }

    public double? LatencyP50Ms { get; init; }

    public double? LatencyP99Ms { get; init; }

    /// <summary>
    /// The bit errors of one channel in a deep fade. It follows from the scenario, so it is not stored: see <see cref="In"/>.
    /// </summary>
    [JsonIgnore]
    public double FadeErrors { get; init; }

    public RateInterval Interval => RateInterval.OfBits(Counts, FadeErrors);

    /// <summary>The block errors of one bad channel. Not stored either.</summary>
    [JsonIgnore]
    public double FadeBlockErrors { get; init; }

    public RateInterval BlockInterval => RateInterval.OfBlocks(Counts, FadeBlockErrors);

    /// <summary>The mean power of its weakest user. Not stored either.</summary>
    [JsonIgnore]
    public double WeakestUserDb { get; init; }

    /// <summary>What <see cref="SnrDb"/> stands for. Not stored either.</summary>
    [JsonIgnore]
    public CurveAxis Axis { get; init; } = CurveAxis.Snr;

    public CurveId Curve => new(Receiver, Sweep ?? Coordinates.None);

    /// <summary>The number by which the results and the interconnect log name it.</summary>
    public long Id => Curve.IdAt(SnrDb);

    /// <summary>Whether it has met its stop rule.</summary>
    public bool IsFinished => Stop != StopReason.Interrupted;

    /// <summary>The passes that a frame took on average. Null for beliefs that were made elsewhere.</summary>
    public double? MeanPasses => PerVector(Vectors + (Further?.Vectors ?? 0));

    public double? PayloadBytesPerVector => PerVector(Links.Sum(link => link.UpPayload + link.DownPayload));

    public double? WireBytesPerVector =>
        Links.Any(link => link.UpWire is null) ? null : WirePerVector(Links.Sum(link => link.UpWire + link.DownWire));

    /// <summary>The payload on the busiest direction of one link.</summary>
    public double? BusiestBytesPerVector => PerVector(Links.Max(link => (long?)Math.Max(link.UpPayload, link.DownPayload)));

    public double? VectorsPerSecond => Seconds > 0 ? (Vectors + UncountedVectors) / Seconds : null;

    /// <summary>The point with the values that follow from its scenario. Its intervals depend on them.</summary>
    public PointResult In(Scenario scenario) => this with
    {
        Axis = scenario.Axis,
        FadeErrors = DeepFade.BitErrors(scenario, scenario.ReceiverNamed(Receiver)),
        FadeBlockErrors = DeepFade.BlockErrors(scenario),
        WeakestUserDb = (10 * Math.Log10(scenario.UserPowers.Min())) + (ChannelFile?.WeakestUserDb ?? 0),
    };

    /// <summary>Whether this release would make its frames again. Otherwise no frame may be added to it.</summary>
    public bool HasFramesOf(Scenario scenario) => StreamVersion == scenario.Channel.StreamVersion;

    /// <summary>How many of its channel file's samples it has drawn. None is drawn again before all have been.</summary>
    public long? SamplesUsed(Scenario scenario) => ChannelFile is { } file
        ? Math.Min(file.Samples, Counts.Frames * (scenario.IsSelective ? 1 : scenario.Grid.Blocks))
        : null;

    /// <summary>Its measured payload, by link and phase, in a frame that takes every pass. Null where none crossed.</summary>
    public TrafficFormula? TrafficIn(Scenario scenario) => Vectors > 0 && Links.Count > 0
        ? TrafficFormula.Measured(
            scenario, scenario.ReceiverNamed(Receiver),
            link => (double)(Links[link].UpPayload - FurtherOn(link).UpPayload) / Vectors,
            link => (double)(Links[link].DownPayload - FurtherOn(link).DownPayload) / Vectors, Rounds, Further)
        : null;

    /// <summary>The point with the payload that its links must be able to carry: as if each frame had taken every pass.</summary>
    public PointResult WithEveryPass(Scenario scenario) =>
        Links.Count > 0 && scenario.ReceiverNamed(Receiver).SendsFeedback && TrafficIn(scenario) is { } traffic
            ? this with { Links = [.. traffic.Up.Zip(traffic.Down, (up, down) => new LinkTotals(BytesOf(up), BytesOf(down)))] }
            : this;

    public double? PerVector(long? bytes) => Vectors > 0 && Links.Count > 0 ? (double?)bytes / Vectors : null;

    public double? WirePerVector(long? bytes) => PerVector(bytes) * Vectors / (Vectors + UncountedVectors);

    private LinkTotals FurtherOn(int link) => Further?.Links.ElementAtOrDefault(link) ?? new();

    private long BytesOf(double bytesPerVector) => (long)Math.Round(bytesPerVector * Vectors);
}
