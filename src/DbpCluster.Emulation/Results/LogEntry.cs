using System.Text.Json.Serialization;

namespace DbpCluster.Emulation.Results;

/// <summary>What a line of the interconnect log holds. The log's fields have the names of the properties.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "event")]
[JsonDerivedType(typeof(LinkInterval), "link")]
[JsonDerivedType(typeof(NodeEvent), "node")]
internal record LogEntry
{
    /// <summary>When it was logged. All lines of one interval have the time of its end.</summary>
    [JsonPropertyName("@t")]
    public DateTimeOffset Time { get; init; }
}
