using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy;
using DbpCluster.Phy.Coding;

namespace DbpCluster.Studies.Paper;

/// <summary>Tests what the paper says of GMP against its baselines.</summary>
internal static class DetectorChecks
{
    private static readonly (string Detector, Claim Beats, Claim? Gain)[] Baselines =
        [("mrc", Claim.BeatsMrc, null), ("mmse", Claim.BeatsMmse, Claim.GainOverMmse),
            ("lama", Claim.BeatsLama, Claim.GainOverLama)];

    /// <summary>GMP's gain over each baseline that ran on the same system.</summary>
    public static IEnumerable<Check> Gains(IEnumerable<MeasuredCurve> curves)
    {
        foreach (var system in curves.GroupBy(curve => SystemOf(curve.Scenario)))
        {
            var gmp = system.Single(curve => curve.Receiver.Detector.Name == "gmp");
            foreach (var (detector, beats, size) in Baselines)
            {
                if (system.SingleOrDefault(curve => curve.Receiver.Detector.Name == detector) is not { } baseline)
                {
                    continue;
                }

                var gain = new Check(beats, system.Key, Estimate.Difference(baseline.SnrAtTarget, gmp.SnrAtTarget), "dB");
                yield return gain;
                if (size is not null && gmp.Scenario is { Users: PaperScenarios.Users, Modulation: Modulation.Qam16 })
                {
                    yield return gain with { Claim = size };
                }
            }
        }
    }

    public static string DecodingOf(Scenario scenario) =>
        scenario.Code == NoCode.Kind ? "uncoded" : scenario.CodeOptions.Get(ConvolutionalCode.DecodingOption) == Decoding.Soft
            ? "soft-decoded"
            : "hard-decoded";

    private static string SystemOf(Scenario scenario) =>
        $"K = {scenario.Users}, {scenario.Constellation.Name.ToUpperInvariant()}, {DecodingOf(scenario)}";
}
