using System.Globalization;
using DbpCluster.Emulation.Results;
using DbpCluster.Reporting.Folders;
using Serilog.Events;
using Serilog.Formatting.Compact;
using Serilog.Parsing;

namespace DbpCluster.Reporting.Traffic;

/// <summary>Writes interconnect.jsonl: Serilog events in compact JSON, with users' text only in properties.</summary>
/// <remarks>No logger stands between the events and the file, since a logger would swallow a failure to write.</remarks>
internal sealed class InterconnectLogWriter(LineFile file, TimeProvider clock) : IDisposable
{
    private static readonly MessageTemplate LinkTemplate =
        new MessageTemplateParser().Parse("{link} {direction} {mbit_per_s} Mbit/s");
    private static readonly MessageTemplate NodeTemplate = new MessageTemplateParser().Parse("{link} {change} {node}");

    private readonly CompactJsonFormatter _formatter = new();

    /// <summary>Writes an interval's lines together, with one time: the interval's end.</summary>
    public void Write(IReadOnlyList<LinkInterval> links)
    {
        var now = clock.GetUtcNow();
        Append(links.Select(link => Event(
            now,
            LinkTemplate,
            ("event", "link"),
            ("link", link.Link),
            ("node", link.Node),
            ("to", link.To),
            ("replica", link.Replica),
            ("direction", FolderJson.NameOf(link.Direction)),
            ("receiver", link.Receiver),
            ("snr_db", link.SnrDb),
            ("point", link.Point),
            ("sweep", link.Sweep),
            ("seconds", Math.Round(link.Seconds, 7)),
            ("vectors", link.Vectors),
            ("degraded_vectors", link.DegradedVectors > 0 ? link.DegradedVectors : null),
            ("messages", link.Messages),
            ("payload_bytes", link.PayloadBytes),
            ("wire_bytes", link.WireBytes),
            ("mbit_per_s", Math.Round(link.MbitPerSecond, 6)))));
    }

    public void Write(NodeEvent change) => Append(
    [
        Event(
            clock.GetUtcNow(),
            NodeTemplate,
            ("event", "node"),
            ("change", FolderJson.NameOf(change.Change)),
            ("link", change.Link),
            ("node", change.Node),
            ("replica", change.Replica),
            ("reason", change.Reason)),
    ]);

    public void Dispose() => file.Dispose();

    private static LogEvent Event(
        DateTimeOffset time, MessageTemplate template, params (string Name, object? Value)[] fields) => new(
        time,
        LogEventLevel.Information,
        exception: null,
        template,
        fields.Where(field => field.Value is not null)
            .Select(field => new LogEventProperty(field.Name, new ScalarValue(field.Value))));

    private void Append(IEnumerable<LogEvent> events)
    {
        using var lines = new StringWriter(CultureInfo.InvariantCulture) { NewLine = "\n" };
        foreach (var entry in events)
        {
            _formatter.Format(entry, lines);
        }

        file.Append(lines.ToString());
    }
}
