using System.Text.Json;
using System.Text.Json.Serialization;
using DbpCluster.Emulation.Results;
using DbpCluster.Reporting.Folders;

namespace DbpCluster.Reporting.Traffic;

/// <summary>What crossed, as counted. The overhead is the wire bytes beyond the payload, as a share of the payload.</summary>
internal sealed record Counted(long Messages, long PayloadBytes, long? WireBytes, double? Overhead);

/// <summary>The payload per vector, and its bandwidth at the symbol rate. The comparisons need the run's scenario.</summary>
internal sealed record Demand(
    double PayloadBytesPerVector,
    double? FormulaBytesPerVector,
    double RequiredGbitPerS,
    double? RatioToCentralizedF32,
    [property: JsonPropertyName("ratio_to_centralized_10_bit")] double? RatioToCentralized10Bit);

/// <summary>One direction of one link, for one receiver or between points. Its rates are the emulator's own.</summary>
internal sealed record FlowSummary(
    string? Receiver, string Link, LinkDirection Direction, double Seconds, long Vectors, Counted Counted, double MeanMbitPerS,
    double PeakMbitPerS, Demand? Demand)
{
    /// <summary>The link's upper end, where the log has it.</summary>
    public string? To { get; init; }

    /// <summary>The values of the swept keys, if the receiver has any.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Sweep { get; init; }

    [JsonIgnore]
    public LoggedCurve Curve => new(Receiver, Sweep);
}

/// <summary>A receiver over all links and both directions, and its busiest direction of one link.</summary>
internal sealed record ReceiverTraffic(
    string Receiver, Counted Counted, Demand Demand, string BusiestLink, LinkDirection BusiestDirection,
    double BusiestLinkGbitPerS, bool? Fits)
{
    /// <summary>The values of the swept keys, if the receiver has any.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Sweep { get; init; }

    [JsonIgnore]
    public LoggedCurve Curve => new(Receiver, Sweep);

    /// <summary>Null where the scenario is not at hand, or vectors were degraded.</summary>
    public BudgetCheck? Budget { get; init; }

    /// <summary>Vectors that were fused without every cluster, and so with less traffic than the receiver needs.</summary>
    public long DegradedVectors { get; init; }

    /// <summary>Whether all antennas are one cluster. Then the link carries the output of a centralized base station.</summary>
    [JsonIgnore]
    public bool IsOneCluster { get; init; }
}

/// <summary>The direction of a link that carried the most bytes: wire bytes, or payload in <c>local</c> mode.</summary>
internal sealed record BusiestLink(string Link, LinkDirection Direction, long Bytes);

/// <summary>All that <c>dbp traffic</c> says of a log. Its properties are the keys of <c>--json</c>.</summary>
internal sealed record TrafficSummary(
    string Log,
    bool HasScenario,
    double SymbolRate,
    double? LinkGbitPerS,
    Counted Total,
    BusiestLink? Busiest,
    IReadOnlyList<ReceiverTraffic> Receivers,
    IReadOnlyList<FlowSummary> Links,
    int NodesLost,
    long DamagedLines)
{
    /// <summary>A receiver whose only point may have been cut short, so that its payload per vector can be too high.</summary>
    public string? Provisional { get; init; }

    /// <summary>What stood for a downlink's air. It is in no other figure.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Counted? Air { get; init; }

    public string ToJson() => JsonSerializer.Serialize(this, TrafficJson.Default.TrafficSummary) + "\n";
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    WriteIndented = true,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    Converters = [typeof(SnakeCaseEnum<LinkDirection>)])]
[JsonSerializable(typeof(TrafficSummary))]
internal sealed partial class TrafficJson : JsonSerializerContext;
