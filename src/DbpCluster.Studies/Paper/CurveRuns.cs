using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Stages;
using DbpCluster.Phy.Coding;
using static DbpCluster.Reporting.Formatting.Display;

namespace DbpCluster.Studies.Paper;

/// <summary>
/// Runs scenarios curve by curve. A curve ends once it is below BER 1e-4, and one that two scenarios share is run once.
/// </summary>
internal sealed class CurveRuns
{
    private const double LowestBer = 1e-4;

    private readonly Dictionary<string, IReadOnlyList<PointResult>> _known = [];

    /// <summary>About the seconds of one core that the scenarios take.</summary>
    public static double CostOf(IEnumerable<Scenario> scenarios) => Alone(scenarios).DistinctBy(Identity).Sum(CostOf);

    public async Task<IReadOnlyList<MeasuredCurve>> RunAsync(
        IReadOnlyList<Scenario> scenarios, StudyRunner runner, StudyProgress progress)
    {
        var missing = Alone(scenarios).DistinctBy(Identity).Where(curve => !_known.ContainsKey(Identity(curve))).ToList();
        double done = 0, total = missing.Sum(CostOf);
        foreach (var curve in missing)
        {
            var frames = new long[curve.SnrDb.Count + 1];
            _known[Identity(curve)] =
                await runner.RunAsync(Experiment.Load(curve), point => point.Counts.Ber < LowestBer, running =>
            {
                frames[running.Finished] = running.Point.Counts.Frames;
                progress(
                    $"{curve.Name}: {running.Point.Receiver} at {Snr(running.Point.SnrDb)} dB",
                    (done + (CostOf(curve) * Math.Min(frames.Sum() / LikelyFrames(curve), 1))) / total);
            });
            done += CostOf(curve);
        }

        return
        [
            .. from curve in Alone(scenarios)
               let receiver = curve.Receivers[0]
               select new MeasuredCurve(curve, receiver, [.. _known[Identity(curve)].Select(point =>
                   point with { Receiver = receiver.Name })]),
        ];
    }

    private static IEnumerable<Scenario> Alone(IEnumerable<Scenario> scenarios) =>
        scenarios.SelectMany(scenario => scenario.Receivers.Select(receiver => scenario with { Receivers = [receiver] }));

    // All that the counts depend on, which the names do not.
    private static string Identity(Scenario curve) => ScenarioWriter.Write(curve with
    {
        Name = "",
        Receivers = [curve.Nameless(curve.Receivers[0])],
    });

    // The last few points run to the most frames, and the others stop at their errors long before.
    private static double LikelyFrames(Scenario curve) => curve.Stop.MaxFrames * Math.Min(
        curve.SnrDb.Count, curve.Stop.MinFrames == curve.Stop.MaxFrames ? 11.0 : curve.Code == NoCode.Kind ? 6 : 4);

    private static double CostOf(Scenario curve) => (curve.Receivers[0].Detector.Name == "gmp" ? 6e-5 : 2e-5)
        * LikelyFrames(curve) * curve.Users * curve.Constellation.BitsPerSymbol;
}
