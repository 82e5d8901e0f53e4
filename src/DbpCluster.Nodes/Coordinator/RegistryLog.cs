using Serilog;

namespace DbpCluster.Nodes.Coordinator;

/// <summary>Tells the user how many nodes fusion has and needs, and which of them cannot reach each other.</summary>
internal sealed class RegistryLog(NodeRegistry registry, ILogger log)
{
    private const int SecondsBetweenReminders = 5;

    // A node that has joined again is out of its peers' reach for a moment, until their old connections to it have failed.
    private const int SecondsApartToReport = 5;

    private Dictionary<(string, string), int> _secondsApart = [];
    private int _secondsWaited;
    private bool _wasFull;

    public void Changed()
    {
        _wasFull |= registry.Active >= registry.Needed;
        if (registry.Active >= registry.Needed || (_wasFull && registry.CompleteReplicas > 0))
        {
            log.Information(
                "Antenna nodes: {Active} active, {Spare} spare.{Replicas:l}", registry.Active,
                    registry.Present.Count() - registry.Active,
                registry.CompleteReplicas is { } replicas ? $" Replicas: {replicas}." : "");
        }
    }

    public void Lost(Node node, string reason)
    {
        if (node.Status is null)
        {
            log.Warning("{Node:l} asked to join, but {Reason:l}. Check that fusion can reach that address.", node.Name, reason);
        }
        else
        {
            Changed();
        }
    }

    public void EverySecond(bool isWaiting)
    {
        _secondsWaited = isWaiting ? _secondsWaited + 1 : 0;
        if (_secondsWaited % SecondsBetweenReminders == 1)
        {
            log.Information("Waiting for antenna nodes: have {Active}, need {Needed}.", registry.Active, registry.Needed);
        }

        var answering = registry.Present.Where(node => node.UnansweredHeartbeats <= 1).ToDictionary(node => node.Name);
        var apart = answering.Values
            .SelectMany(node => (node.Status?.Unreachable ?? "").Split(' ').Where(answering.ContainsKey)
                .Select(other => string.CompareOrdinal(node.Name, other) < 0 ? (node.Name, other) : (other, node.Name)))
            .Distinct().ToDictionary(pair => pair, pair => _secondsApart.GetValueOrDefault(pair) + 1);
        foreach (var ((first, second), _) in apart.Where(pair => pair.Value == SecondsApartToReport))
        {
            log.Warning(
                "{First:l} and {Second:l} cannot reach each other. The run goes on unless they share a link. "
                + "Open their ports to each other, and check --advertise.",
                first, second);
        }

        foreach (var ((first, second), _) in _secondsApart.Where(pair => pair.Value >= SecondsApartToReport))
        {
            if (!apart.ContainsKey((first, second)) && answering.ContainsKey(first) && answering.ContainsKey(second))
            {
                log.Information("{First:l} and {Second:l} reach each other again.", first, second);
            }
        }

        _secondsApart = apart;
    }
}
