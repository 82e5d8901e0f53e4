using DbpCluster.Emulation.Results;
using DbpCluster.Reporting.Tables;

namespace DbpCluster.Reporting.Traffic;

/// <summary>Adds up a log's entries, in memory that does not grow with its length.</summary>
internal sealed class TrafficTally
{
    private readonly OrderedDictionary<(string?, string, LinkDirection), Flow> _flows = [];

    public int NodesLost { get; private set; }

    /// <summary>The receiver of the log's last point.</summary>
    public string? LastReceiver { get; private set; }

    public bool IsEmpty => _flows.Count == 0;

    /// <summary>By receiver in the order of the run, then by link and direction. Traffic between points comes last.</summary>
    public IEnumerable<Flow> Flows => _flows.Values.GroupBy(flow => flow.Receiver).OrderBy(receiver => receiver.Key is null)
        .SelectMany(receiver => receiver.OrderBy(flow => flow.Link, LinkGroups.NameOrder).ThenBy(flow => flow.Direction));

    public void Add(LogEntry entry)
    {
        if (entry is LinkEntry { Interval: var line } link)
        {
            var key = (line.Receiver, line.Link, line.Direction);
            if (!_flows.TryGetValue(key, out var flow))
            {
                _flows[key] = flow = new Flow(line.Receiver, line.Link, line.Direction);
            }

            flow.Add(link);
            LastReceiver = line.Receiver ?? LastReceiver;
        }

        NodesLost += entry is NodeEntry { Change.Change: NodeChange.Lost } ? 1 : 0;
    }
}
