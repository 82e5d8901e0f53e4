using Akka.Actor;
using Akka.Dispatch;
using Akka.Event;
using LogEventLevel = Serilog.Events.LogEventLevel;

namespace DbpCluster.Nodes.Transport;

/// <summary>Hands Akka's log to Serilog: refusals in the product's own words, and the rest at debug level.</summary>
/// <remarks>
/// The rest is about connections and members coming and going, which the actors report themselves. The environment
/// variable DBP_AKKA_LOG shows it.
/// </remarks>
internal sealed class AkkaLog : UntypedActor, IRequiresMessageQueue<ILoggerMessageQueueSemantics>
{
    private static readonly LogEventLevel Level =
        Environment.GetEnvironmentVariable("DBP_AKKA_LOG") is { Length: > 0 } ? LogEventLevel.Warning : LogEventLevel.Debug;

    private readonly NodeServices _services = NodeServices.Of(Context.System);

    protected override void OnReceive(object message)
    {
        if (message is InitializeLogger)
        {
            Sender.Tell(new LoggerInitialized());
        }
        else if (message is LogEvent entry)
        {
            var text = $"{entry.Message}";
            if (text.StartsWith("TLS ", StringComparison.Ordinal))
            {
                _services.Refuse(
                    ConnectionIn(text),
                    "the TLS handshake failed. If this repeats, give every node --tls with a copy of the same folder");
            }
            else if (text.StartsWith("Deserialization failed", StringComparison.Ordinal))
            {
                _services.Refuse("a message", "its type is not one of the protocol's");
            }
            else
            {
                _services.Log.Write(Level, entry.Cause, "{Source:l}: {Text:l}", entry.LogSource, text);
            }
        }
    }

    // Akka writes "... on channel [LOCAL->REMOTE](Id=...)".
    private static string ConnectionIn(string text) =>
        text.Split("->", 2) is [_, var rest] && rest.IndexOf("](", StringComparison.Ordinal) is > 0 and var end
            ? "a connection with " + rest[..end].Replace("[::ffff:", "", StringComparison.Ordinal)
                .Replace("]", "", StringComparison.Ordinal)
            : "a connection";

    /// <summary>Takes over once the actor has stopped. Akka's own stand-in would write among the tables on standard output.</summary>
    internal sealed class Silent : MinimalLogger
    {
        protected override void Log(object message)
        {
        }
    }
}
