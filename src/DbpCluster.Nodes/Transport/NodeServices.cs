using Akka.Actor;
using Serilog;

namespace DbpCluster.Nodes.Transport;

/// <summary>What the parts that Akka builds from their type names need of their node.</summary>
internal sealed class NodeServices(ILogger log) : Akka.Actor.Setup.Setup
{
    private const long QuietMilliseconds = 5000;
    private readonly Dictionary<string, long> _lastRefusals = [];

    public ILogger Log => log;

    public WireCounters Wire { get; } = new();

    public static NodeServices Of(ActorSystem system) => system.Settings.Setup.Get<NodeServices>().Value;

    /// <summary>Logs a refusal. A peer that keeps trying gets a line every few seconds, not one for each try.</summary>
    public void Refuse(string what, string reason)
    {
        lock (_lastRefusals)
        {
            if (_lastRefusals.TryGetValue(reason, out var last) && Environment.TickCount64 - last < QuietMilliseconds)
            {
                return;
            }

            _lastRefusals[reason] = Environment.TickCount64;
        }

        log.Warning("Refused {What:l}: {Reason:l}.", what, reason);
    }
}
