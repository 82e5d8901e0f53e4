using DbpCluster.Emulation.Results;

namespace DbpCluster.Reporting.Traffic;

/// <summary>What happened to a node, as a sentence.</summary>
internal static class NodeEventText
{
    public static string Of(NodeEvent change) => change switch
    {
        { Change: NodeChange.Joined, Link: LinkInterval.Spare } => $"{change.Node} joined as a spare.",
        { Change: NodeChange.Joined } => $"{change.Node} joined as {change.Label}.",
        { Change: NodeChange.Replaced } => $"{change.Node} took over {change.Label}.",
        _ => $"Lost {change.Label} at {change.Node}{(change.Reason is null ? "" : $": {change.Reason.TrimEnd('.')}")}.",
    };
}
