using DbpCluster.Reporting.Formatting;
using static DbpCluster.Reporting.Formatting.Display;

namespace DbpCluster.Benchmarks;

/// <summary>A table of measured figures, each beside the most that it may be.</summary>
internal sealed class Ceilings
{
    private readonly TextTable _table = new("<what", "measured", "at most", "<");

    public void Add(string what, double value, double most) =>
        _table.Add(what, Amount(value), $"{most}", value <= most ? "met" : "MISSED");

    /// <summary>Adds a figure that has no target.</summary>
    public void Add(string what, double value) => _table.Add(what, Amount(value), null, "");

    public override string ToString() => _table.ToString();
}
