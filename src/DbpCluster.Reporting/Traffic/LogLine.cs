using System.Text.Json;
using System.Text.Json.Serialization;
using DbpCluster.Emulation.Results;
using DbpCluster.Reporting.Folders;

namespace DbpCluster.Reporting.Traffic;

/// <summary>The JSON of one line of the interconnect log. Fields may come in any order, and unknown ones are ignored.</summary>
internal sealed record LogLine(
    [property: JsonPropertyName("@t")] DateTimeOffset? Time, string? Event, string? Link, string? Node, int? Replica,
    NodeChange? Change, string? Reason,
    LinkDirection? Direction, double? Seconds, string? To, string? Receiver, double? SnrDb, long? Point, string? Sweep,
    long? Vectors, long? DegradedVectors, long? Messages, long? PayloadBytes, long? WireBytes)
{
    // No interval holds a petabyte or lasts a decade, and sums of more could overflow.
    private const long MostCount = 1L << 50;
    private const double MostSeconds = 3e8;

    /// <summary>Null for a line that is not an entry. If a value cannot be read, its field is named.</summary>
    public static LogEntry? Parse(ReadOnlySpan<byte> line, out string? badField)
    {
        badField = null;
        line = line.StartsWith("\uFEFF"u8) ? line[3..] : line;
        try
        {
            // An exception for each line would make a large file of another kind slow to refuse.
            return line.Trim(" \t"u8) is [(byte)'{', .., (byte)'}']
                ? JsonSerializer.Deserialize(line, LogJson.Default.LogLine)!.ToEntry()
                : null;
        }
        catch (JsonException error)
        {
            badField = error.Path?.Trim('$', '.', '[', ']', '\'') is [_, ..] name ? name : null;
            return null;
        }
    }

    private static bool AreCounts(params ReadOnlySpan<long> counts) => !counts.ContainsAnyExceptInRange(0, MostCount - 1);

    private LogEntry? ToEntry() => (Time, Link, Node) is not ({ } time, { } link, { } node) ? null : this switch
    {
        { Event: "link", Direction: { } direction, Seconds: >= 0 and < MostSeconds and { } seconds }
            when AreCounts(Vectors ?? 0, DegradedVectors ?? 0, Messages ?? 0, PayloadBytes ?? 0, WireBytes ?? 0) =>
            new LinkEntry(time, new LinkInterval(link, node, direction, seconds)
            {
                To = To,
                Replica = Replica,
                Receiver = Receiver,
                SnrDb = SnrDb,
                Point = Point,
                Sweep = Sweep,
                Vectors = Vectors ?? 0,
                DegradedVectors = DegradedVectors ?? 0,
                Messages = Messages ?? 0,
                PayloadBytes = PayloadBytes ?? 0,
                WireBytes = WireBytes,
            }),
        { Event: "node", Change: { } change } => new NodeEntry(time, new(change, node, link, Reason) { Replica = Replica }),
        _ => null,
    };
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    GenerationMode = JsonSourceGenerationMode.Metadata,
    Converters = [typeof(SnakeCaseEnum<LinkDirection>), typeof(SnakeCaseEnum<NodeChange>)])]
[JsonSerializable(typeof(LogLine))]
internal sealed partial class LogJson : JsonSerializerContext;
