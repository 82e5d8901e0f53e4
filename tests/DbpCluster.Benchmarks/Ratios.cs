using DbpCluster.Reporting.Formatting;
using static DbpCluster.Reporting.Formatting.Display;

namespace DbpCluster.Benchmarks;

/// <summary>A table of our times beside other times, each with its ratio and its target.</summary>
internal sealed class Ratios
{
    private readonly TextTable _table = new("<what", "ours\nµs", "<beside", "theirs\nµs", "ratio", "target", "<");

    /// <summary>Adds a row. A peer that has no time is skipped by name.</summary>
    public void Add(string what, double ours, string beside, double? theirs, double? target) => _table.Add(
        what, Amount(ours), beside, Amount(theirs), Amount(theirs / ours), $"{target}",
        theirs is null ? "skipped" : target is null ? "" : theirs / ours >= target ? "met" : "MISSED");

    public override string ToString() => _table.ToString();
}
