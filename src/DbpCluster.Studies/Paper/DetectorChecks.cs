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
    /// <remarks>The paper states the size of its gains for one system only.</remarks>
    public static IEnumerable<Check> Gains(IEnumerable<MeasuredCurve> curves) =>
        from system in curves.GroupBy(curve => SystemOf(curve.Scenario))
        let gmp = system.Single(curve => curve.Receiver.Detector.Name == "gmp")
        let isSized = gmp.Scenario is { Users: PaperScenarios.Users, Modulation: Modulation.Qam16 }
        from baseline in Baselines
        from curve in system.Where(curve => curve.Receiver.Detector.Name == baseline.Detector)
        from claim in new[] { baseline.Beats, isSized ? baseline.Gain : null }.OfType<Claim>()
        select new Check(claim, system.Key, Estimate.Difference(curve.SnrAtTarget, gmp.SnrAtTarget), "dB");

    public static string DecodingOf(Scenario scenario) =>
        scenario.Code == NoCode.Kind ? "uncoded" : scenario.CodeOptions.Get(ConvolutionalCode.DecodingOption) == Decoding.Soft
            ? "soft-decoded"
            : "hard-decoded";

    private static string SystemOf(Scenario scenario) =>
        $"K = {scenario.Users}, {scenario.Constellation.Name.ToUpperInvariant()}, {DecodingOf(scenario)}";
}
