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

    /// <summary>Writes these lines together, with one time: for an interval, its end.</summary>
    public void Write(params IReadOnlyList<LogEntry> entries)
    {
        var now = clock.GetUtcNow();
        using var lines = new StringWriter(CultureInfo.InvariantCulture) { NewLine = "\n" };
        foreach (var entry in entries)
        {
            var (kind, template) = entry is NodeEvent ? ("node", NodeTemplate) : ("link", LinkTemplate);
            var fields = FieldsOf(entry).Prepend(new LogEventProperty("event", new ScalarValue(kind)));
            _formatter.Format(new LogEvent(now, LogEventLevel.Information, exception: null, template, fields), lines);
        }

        file.Append(lines.ToString());
    }

    public void Dispose() => file.Dispose();

    /// <summary>The entry's properties, under the names that the reader expects. Those that do not apply are left out.</summary>
    private static IEnumerable<LogEventProperty> FieldsOf(LogEntry entry) =>
        from property in LogJson.Default.GetTypeInfo(entry.GetType())!.Properties
        let value = property.Get?.Invoke(entry)
        where (property.Name, value) is not ((_, null) or ("@t", _) or ("degraded_vectors", 0L))
        select new LogEventProperty(property.Name, new ScalarValue(value is Enum choice ? FolderJson.NameOf(choice) : value));
}
