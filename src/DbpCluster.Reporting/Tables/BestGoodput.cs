using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Formatting;
using static DbpCluster.Reporting.Formatting.Display;

namespace DbpCluster.Reporting.Tables;

/// <summary>A receiver's goodput at each SNR, with the best of the swept MCSs there. Other swept keys are held.</summary>
internal sealed record BestGoodput(CurveId Id, IReadOnlyList<BestMcs> Choices)
{
    private const int MostRows = 100;
    private const int MostSnrs = 12;

    private bool HasSweptMcs => Choices.Any(choice => choice.Common.Mcs is not null);

    // With snr_db: auto, every MCS brings SNRs of its own.
    private bool IsThinned => Choices.Count > MostSnrs && HasSweptMcs;

    private IEnumerable<BestMcs> Listed => IsThinned
        ? Choices.GroupBy(choice => choice.Common.Mcs, (_, same) => same.Last()).OrderBy(choice => choice.SnrDb)
        : Choices;

    public static IEnumerable<BestGoodput> Of(IEnumerable<CurveSummary> curves) =>
        BestMcs.Of(curves).GroupBy(best => best.Id, (id, choices) => new BestGoodput(id, [.. choices]));

    public static TextTable Table(IReadOnlyList<BestGoodput> receivers)
    {
        var isSwept = receivers.Any(best => best.HasSweptMcs);
        return new TextTable(
            "<receiver", Heading(receivers is [var first, ..] ? first.Choices[0].Curve.Axis : CurveAxis.Snr),
            "?best\nMCS", "goodput\nMbit/s", "\nbit/s/Hz", "?each user's own MCS\nMbit/s")
        {
            Caption = "Goodput: the correct blocks of all users, scaled to the whole carrier."
                + (isSwept ? " The best MCSs are chosen afterwards." : "")
                + (receivers.Any(best => best.IsThinned) ? " Each is listed at its highest point only." : ""),
            Limit = (MostRows, isSwept ? RunFiles.Best : RunFiles.Results),
        }.With(receivers.SelectMany(best => best.Listed.Select((choice, at) => new[]
        {
            at == 0 ? $"{best.Id}" : "", Snr(choice.SnrDb), choice.Common.Mcs, Amount(choice.Goodput.MbitPerSecond),
            Amount(choice.Goodput.BitsPerSecondAndHertz), isSwept ? Amount(choice.PerUserGoodput) : null,
        })));
    }

    /// <summary>What it has at that SNR, or at the nearest below. Null where it has no point so low.</summary>
    public BestMcs? At(double snrDb) => Choices.LastOrDefault(choice => choice.SnrDb <= snrDb);
}
