using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Phy.Coding.Ldpc;
using DbpCluster.Reporting.Formatting;

namespace DbpCluster.Reporting.Folders;

/// <summary>Curves that differ only in the swept MCS and have the same traffic. They share one row of a table.</summary>
internal sealed record McsGroup(string Name, IReadOnlyList<CurveSummary> Curves)
{
    public static IReadOnlyList<string> Keys { get; } = [LdpcCode.Index.Name, LdpcCode.Table.Name];

    public CurveSummary First => Curves[0];

    public static bool IsSwept(Sweep sweep) => sweep.Axes.Any(axis => Keys.Contains(axis.Name));

    public static CurveId IdOf(CurveSummary curve) => new(curve.Prefix + curve.Receiver.Name, curve.Curve.Id.Sweep.Without(Keys));

    /// <summary>Where no MCS is swept, each curve is a group of its own.</summary>
    public static IEnumerable<McsGroup> Of(IEnumerable<CurveSummary> curves) =>
        from receiver in curves.GroupBy(IdOf)
        let groups = receiver.GroupBy(curve => (Display.Amount(curve.RequiredGbitPerSecond), curve.Budget?.Fits)).ToList()
        from alike in groups
        let others = alike.Count() > 1 ? $" and {alike.Count() - 1} more MCS" : ""
        select new McsGroup(groups.Count == 1 ? $"{receiver.Key}" : alike.First().Name + others, [.. alike]);
}
