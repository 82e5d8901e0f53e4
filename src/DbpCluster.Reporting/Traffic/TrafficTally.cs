using DbpCluster.Emulation.Results;
using DbpCluster.Reporting.Formatting;

namespace DbpCluster.Reporting.Traffic;

/// <summary>Adds up a log's entries, in memory that does not grow with its length.</summary>
internal sealed class TrafficTally
{
    private readonly OrderedDictionary<(LoggedCurve, string, LinkDirection), Flow> _flows = [];

    public int NodesLost { get; private set; }

    /// <summary>The curve of the log's last point.</summary>
    public LoggedCurve? LastCurve { get; private set; }

    public bool IsEmpty => _flows.Count == 0;

    /// <summary>By curve in the order of the run, then by link and direction. Traffic between points comes last.</summary>
    public IEnumerable<Flow> Flows => _flows.Values.GroupBy(flow => flow.Curve).OrderBy(curve => curve.Key.Receiver is null)
        .SelectMany(curve => curve.OrderBy(flow => flow.Link, LinkGroups.NameOrder).ThenBy(flow => flow.Direction));

    public void Add(LogEntry entry)
    {
        if (entry is LinkInterval line)
        {
            var key = (Curve: LoggedCurve.Of(line), line.Link, line.Direction);
            if (!_flows.TryGetValue(key, out var flow))
            {
                _flows[key] = flow = new Flow(key.Curve, line.Link, line.Direction);
            }

            flow.Add(line);
            LastCurve = line.Receiver is null ? LastCurve : key.Curve;
        }

        NodesLost += entry is NodeEvent { Change: NodeChange.Lost } ? 1 : 0;
    }
}
