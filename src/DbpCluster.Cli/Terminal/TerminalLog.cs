using System.Globalization;
using DbpCluster.Emulation;
using Serilog;
using Serilog.Core;
using Serilog.Events;
using Serilog.Formatting.Display;

namespace DbpCluster.Cli.Terminal;

/// <summary>Shows Serilog's events as lines. Control characters from a peer or a user are escaped.</summary>
internal sealed class TerminalLog(Action<string> writeLine) : ILogEventSink
{
    private readonly MessageTemplateTextFormatter _message = new("{Message:l}", CultureInfo.InvariantCulture);

    public static ILogger To(Action<string> writeLine) =>
        new LoggerConfiguration().WriteTo.Sink(new TerminalLog(writeLine)).CreateLogger();

    public void Emit(LogEvent logEvent)
    {
        using var line = new StringWriter(CultureInfo.InvariantCulture);
        line.Write(logEvent.Level switch { LogEventLevel.Warning => "Warning: ", > LogEventLevel.Warning => "Error: ", _ => "" });
        _message.Format(logEvent, line);
        line.Write(logEvent.Exception is { } cause ? $" ({cause.GetBaseException().Message})" : "");
        writeLine(PlainText.Line(line.ToString()));
    }
}
