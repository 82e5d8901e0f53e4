using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.ScenarioFiles;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Testing;
using MathNet.Numerics.RootFinding;
using Xunit.Abstractions;

namespace DbpCluster.Emulation.Tests.Statistics;

/// <summary>The paired interval on the emulator's own frames, where the gain has a closed form.</summary>
public class PairedGainTests(ITestOutputHelper output)
{
    private const int Seeds = 200, Antennas = 8, Users = 2;

    private static readonly Target Target = Target.Ber(0.01);

    // Zero forcing in C clusters has the diversity of one array with N − (C − 1)(K − 1) antennas.
    // With errors as the rule, the curves have unlike numbers of frames. With far SNRs, the interpolation's bias counts.
    [Theory]
    [InlineData("min_frames: 20, max_frames: 20", "[1.5, 3.5, 6]")]
    [InlineData("min_frames: 5, block_errors: 60, max_frames: 80", "[1.5, 3.5, 6]")]
    [InlineData("min_frames: 70, max_frames: 70", "[-3, 2, 7]")]
    public void It_covers_the_true_gain_and_is_narrower_than_the_curves_own_intervals(string stop, string snrs)
    {
        static double Needed(int antennas) =>
            Brent.FindRoot(snr => Textbook.ZeroForcingBer(antennas, Users, snr) - Target.Rate, -10, 20);
        var truth = Needed(Antennas - (Users - 1)) - Needed(Antennas);

        var runs = Enumerable.Range(1, Seeds).Select(seed => Curves(seed, stop, snrs)).ToList();

        var intervals = runs.ConvertAll(run => PairedGain.Of(run[0], run[1], Target)!.Interval!.Value);
        var covered = intervals.Count(interval => interval.Low <= truth && truth <= interval.High);
        var (width, unpaired) =
            (intervals.Average(one => one.High - one.Low), runs.Average(run => Math.Sqrt(run.Sum(SquaredWidth) ?? 0)));
        output.WriteLine($"{covered} of {Seeds} cover {truth:F3} dB. They are {width:F2} dB wide, and unpaired {unpaired:F2}.");
        Assert.InRange(covered, 185, Seeds);
        Assert.InRange(width, 0, unpaired);

        static double? SquaredWidth(List<PointResult> curve) =>
            TargetCrossing.Of(curve, Target) is { Low: { } low, High: { } high } ? (high - low) * (high - low) : null;
    }

    [Fact]
    public void A_curve_gains_exactly_nothing_over_itself_and_a_point_without_groups_has_no_interval()
    {
        var curve = Curves(seed: 1, "min_frames: 40, max_frames: 40", "[1.5, 3.5, 6]")[0];
        var stored = curve.ConvertAll(point => point with { Counts = point.Counts with { GroupBitErrors = null } });

        Assert.Equal(new PairedGain(0, (0, 0)), PairedGain.Of(curve, curve, Target));
        Assert.Equal(new PairedGain(0, null), PairedGain.Of(curve, stored, Target));
        Assert.All(curve, point => Assert.Equal(point.Counts.BlockErrors, point.Counts.GroupBlockErrors!.Sum()));
    }

    private static List<List<PointResult>> Curves(int seed, string stop, string snrs)
    {
        var scenario = ScenarioReader.Parse(
            $$"""
            {antennas: {{Antennas}}, users: {{Users}}, clusters: 2, modulation: qpsk, code: none, snr_db: {{snrs}},
              seed: {{seed}}, frame_symbols: 128, receivers: [{detector: zf, exchange: gram}, zf], stop: { {{stop}} } }
            """,
            "pair.yaml");
        return
        [
            .. scenario.Receivers.Select(receiver => scenario.SnrDb
                .Select(snr => SlowFadingTests.Run(scenario with { Receivers = [receiver], SnrDb = [snr] })).ToList()),
        ];
    }
}
