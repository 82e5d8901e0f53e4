using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy.Coding.Ldpc;

namespace DbpCluster.Reporting.Folders;

/// <summary>A receiver at one SNR, with the best of the swept MCSs there: for all users together, and for each alone.</summary>
/// <remarks>They are chosen afterwards. An MCS that was not run at this SNR competes with its nearest lower point.</remarks>
internal sealed class BestMcs
{
    private readonly List<Candidate> _candidates;

    private BestMcs(double snrDb, IEnumerable<CurveSummary> curves)
    {
        SnrDb = snrDb;
        _candidates =
        [
            .. from curve in curves
               let point = curve.Points.LastOrDefault(point => point.SnrDb <= snrDb)
               where point is not null
               select new Candidate(curve, point),
        ];
        Common = _candidates.MaxBy(one => one.Goodput.MbitPerSecond)!;
    }

    public double SnrDb { get; }

    /// <summary>The point that gives the most when all users have its MCS.</summary>
    public Candidate Common { get; }

    /// <summary>Each user's best. It is empty if some point does not tell the users' blocks apart.</summary>
    public IReadOnlyList<Candidate> OfUsers => field ??= _candidates.Exists(one => one.Point.Counts.UserBlockErrors is null)
        ? []
        : [.. Enumerable.Range(0, Curve.Scenario.Users).Select(user => _candidates.Prepend(Common).MaxBy(one => one.Of(user))!)];

    public CurveSummary Curve => Common.Curve;

    public CurveId Id => McsGroup.IdOf(Curve);

    public Goodput Goodput => Common.Goodput;

    /// <summary>With each user at its own best MCS, in Mbit/s.</summary>
    /// <remarks>Blocks are added before they are scaled, so that rounding cannot take this below the common MCS's.</remarks>
    public double? PerUserGoodput => OfUsers.Count == 0
        ? null
        : OfUsers.Index().GroupBy(user => user.Item, user => user.Index).Sum(users => users.Key.Of(users));

    /// <summary>Whether a curve's reader will ask for goodput: on a carrier, or with NR's code.</summary>
    public static bool Matters(Scenario scenario) => scenario.HasCarrier || scenario.Code == LdpcCode.Kind;

    /// <summary>By rising SNR for each receiver. Swept keys other than the MCS are held.</summary>
    public static IEnumerable<BestMcs> Of(IEnumerable<CurveSummary> curves) =>
        from alike in curves.Where(curve => Matters(curve.Scenario)).GroupBy(McsGroup.IdOf)
        from snrDb in alike.SelectMany(curve => curve.Points, (_, point) => point.SnrDb).Distinct().Order()
        select new BestMcs(snrDb, alike);

    /// <summary>One MCS's point.</summary>
    internal sealed class Candidate(CurveSummary curve, PointResult point)
    {
        public CurveSummary Curve => curve;

        public PointResult Point => point;

        public Goodput Goodput { get; } = Goodput.Of(curve.Scenario, point.Counts);

        /// <summary>Its index, with its table if that is swept. Null where neither is swept, or no block got through.</summary>
        public string? Mcs => Goodput.MbitPerSecond == 0 || McsGroup.IdOf(curve).Sweep.Equals(curve.Curve.Id.Sweep) ? null
            : curve.Scenario.CodeOptions.Find(LdpcCode.Index)
                + (curve.Curve.Id.Sweep.Find(LdpcCode.Table.Name) is { } table ? $" of table {table}" : "");

        /// <summary>The goodput of these users, in Mbit/s.</summary>
        public double? Of(params IEnumerable<int> users) => Goodput.OfUsers(curve.Scenario, point.Counts, users)?.MbitPerSecond;
    }
}
