using System.Text.Json;
using DbpCluster.Emulation.Results;

namespace DbpCluster.Reporting.Traffic;

/// <summary>Turns one line of the interconnect log into an entry. Fields may come in any order, and unknown ones are ignored.</summary>
internal sealed class LogLineParser
{
    private const int LongestSharedText = 128;
    private const int MostSharedTexts = 4096;

    // No interval holds a petabyte or lasts a decade, and sums of more could overflow.
    private const long MostCount = 1L << 50;
    private const double MostSeconds = 3e8;

    // A log repeats a few names millions of times.
    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> _texts = new HashSet<string>().GetAlternateLookup<ReadOnlySpan<char>>();

    public static ReadOnlySpan<byte> Blanks => " \t"u8;

    /// <summary>Null for a line that is not an entry.</summary>
    public LogEntry? Parse(ReadOnlySpan<byte> line)
    {
        line = line.StartsWith("\uFEFF"u8) ? line[3..] : line;
        if (line.Trim(Blanks) is not [(byte)'{', .., (byte)'}'])
        {
            return null;
        }

        try
        {
            var json = new Utf8JsonReader(line);
            var fields = default(Fields);
            for (json.Read(); json.Read() && json.TokenType == JsonTokenType.PropertyName; json.Skip())
            {
                var name = json.ValueSpan;
                if (json.Read() && json.TokenType != JsonTokenType.Null)
                {
                    ReadField(name, ref json, ref fields);
                }
            }

            // A second record on the line would otherwise vanish.
            return line[(int)json.BytesConsumed..].Trim(Blanks).IsEmpty ? fields.ToEntry() : null;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or FormatException)
        {
            return null;
        }
    }

    private static long Count(ref Utf8JsonReader json) => json.GetInt64() is >= 0 and < MostCount and var count ? count : throw new FormatException();

    private void ReadField(ReadOnlySpan<byte> name, ref Utf8JsonReader json, ref Fields fields)
    {
        Span<char> letters = stackalloc char[16];
        System.Text.Ascii.ToUtf16(name, letters, out var length);
        switch (letters[..length])
        {
            case "@t": fields.Time = json.GetDateTimeOffset(); break;
            case "event": fields.Event = Text(ref json); break;
            case "link": fields.Link = Text(ref json); break;
            case "node": fields.Node = Text(ref json); break;
            case "to": fields.To = Text(ref json); break;
            case "replica": fields.Replica = json.GetInt32(); break;
            case "direction": fields.Direction = Text(ref json); break;
            case "receiver": fields.Receiver = Text(ref json); break;
            case "change": fields.Change = Text(ref json); break;
            case "reason": fields.Reason = json.GetString(); break;
            case "snr_db": fields.SnrDb = json.GetDouble(); break;
            case "point": fields.Point = json.GetInt64(); break;
            case "sweep": fields.Sweep = Text(ref json); break;
            case "seconds": fields.Seconds = json.GetDouble(); break;
            case "vectors": fields.Vectors = Count(ref json); break;
            case "degraded_vectors": fields.DegradedVectors = Count(ref json); break;
            case "messages": fields.Messages = Count(ref json); break;
            case "payload_bytes": fields.PayloadBytes = Count(ref json); break;
            case "wire_bytes": fields.WireBytes = Count(ref json); break;
        }
    }

    private string? Text(ref Utf8JsonReader json)
    {
        if (json.ValueSpan.Length > LongestSharedText)
        {
            return json.GetString();
        }

        Span<char> letters = stackalloc char[LongestSharedText];
        letters = letters[..json.CopyString(letters)];
        if (!_texts.TryGetValue(letters, out var text))
        {
            text = letters.ToString();
            if (_texts.Set.Count < MostSharedTexts)
            {
                _texts.Set.Add(text);
            }
        }

        return text;
    }

    private struct Fields
    {
        public DateTimeOffset? Time;
        public string? Event, Link, To, Node, Direction, Receiver, Sweep, Change, Reason;
        public int? Replica;
        public long? Point;
        public double? SnrDb, Seconds;
        public long Vectors, DegradedVectors, Messages, PayloadBytes;
        public long? WireBytes;

        public readonly LogEntry? ToEntry() => this switch
        {
            { Event: "link", Time: { } time, Link: { } link, Node: { } node, Seconds: >= 0 and < MostSeconds and { } seconds }
                when Named(Direction, out LinkDirection direction) =>
                new LinkEntry(time, new LinkInterval(link, node, direction, seconds)
                {
                    To = To,
                    Replica = Replica,
                    Receiver = Receiver,
                    SnrDb = SnrDb,
                    Point = Point,
                    Sweep = Sweep,
                    Vectors = Vectors,
                    DegradedVectors = DegradedVectors,
                    Messages = Messages,
                    PayloadBytes = PayloadBytes,
                    WireBytes = WireBytes,
                }),
            { Event: "node", Time: { } time, Link: { } link, Node: { } node } when Named(Change, out NodeChange change) =>
                new NodeEntry(time, new NodeEvent(change, node, link, Reason) { Replica = Replica }),
            _ => null,
        };

        private static bool Named<T>(string? name, out T value)
            where T : struct, Enum => Enum.TryParse(name, ignoreCase: true, out value) && Enum.IsDefined(value);
    }
}
