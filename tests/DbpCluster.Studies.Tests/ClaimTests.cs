using DbpCluster.Studies.Paper;

namespace DbpCluster.Studies.Tests;

public class ClaimTests
{
    [Theory]
    [InlineData(0.01, 0.2, "Holds")]
    [InlineData(0.01, double.PositiveInfinity, "Holds")]
    [InlineData(-0.01, 0.2, "Undecided")]
    [InlineData(double.NegativeInfinity, 0.2, "Undecided")]
    [InlineData(-0.2, -0.01, "Fails")]
    [InlineData(0, 0, "Fails")]
    public void A_gain_holds_only_when_its_whole_interval_is_above_zero(double low, double high, string verdict) =>
        Assert.Equal(verdict, Claim.BeatsMmse.Judge(new Estimate(Math.Clamp(0.1, low, high), low, high)).ToString());

    [Fact]
    public void The_papers_own_gains_would_be_judged_to_hold()
    {
        Assert.Equal(Verdict.Holds, Claim.GainOverMmse.Judge(Estimate.Around(1.1, 0.07)));
        Assert.Equal(Verdict.Holds, Claim.GainOverLama.Judge(Estimate.Around(2.1, 0.07)));
        Assert.Equal(Verdict.Fails, Claim.GainOverLama.Judge(Estimate.Around(1.1, 0.07)));
    }

    [Fact]
    public void One_failing_check_fails_a_claim_unless_the_checks_are_rival_readings()
    {
        static Check[] Checks(Claim claim, params double?[] gains) =>
            [.. gains.Select(gain => new Check(claim, "a gain", gain is { } value ? Estimate.Around(value, 0.05) : null, "dB"))];

        Assert.Equal(Verdict.Fails, Claim.BeatsMmse.Judge(Checks(Claim.BeatsMmse, 1.2, null, -0.3)));
        Assert.Equal(Verdict.Undecided, Claim.BeatsMmse.Judge(Checks(Claim.BeatsMmse, 1.2, null)));
        Assert.Equal(Verdict.Holds, Claim.GainOverMmse.Judge(Checks(Claim.GainOverMmse, 1.2, null, -0.3)));
        Assert.Equal(Verdict.Undecided, Claim.GainOverMmse.Judge(Checks(Claim.GainOverMmse, null, -0.3)));
        Assert.Null(Claim.BeatsLama.Judge(Checks(Claim.BeatsMmse, 1.2)));
    }

    [Fact]
    public void A_differences_margins_come_from_the_opposite_ends_of_its_terms()
    {
        var gain = Estimate.Difference(new Estimate(10, 7, 15), new Estimate(2, -10, 6));

        Assert.Equal(new Estimate(8, 8 - 5, 8 + 13), gain);
    }

    [Theory]
    [InlineData(1, "Holds")]
    [InlineData(2, "Fails")]
    public void The_exponent_of_a_noisy_power_law_is_found_and_judged(double exponent, string verdict)
    {
        // In logarithms the residuals are ±0.1 at K = 2⁰..2³, so the slope's standard error is √(0.02/5)/ln 2, and t is 4.303.
        double[] residuals = [0.1, -0.1, -0.1, 0.1];
        var found = ComplexityFigure.Exponent(
            [.. residuals.Select((residual, i) => (Math.Pow(2, i), Math.Pow(2, i * exponent) * Math.Exp(residual)))]);

        Assert.Equal(exponent, found.Value, 1e-12);
        Assert.Equal(4.303 * Math.Sqrt(0.02 / 5) / Math.Log(2), found.High - found.Value, 1e-3);
        Assert.Equal(verdict, Claim.LinearCost.Judge(Estimate.Around(exponent, 0.1)).ToString());
    }

    [Fact]
    public void State_evolution_puts_the_uniform_partition_last_of_the_1200_into_three_clusters()
    {
        var check = PartitionChecks.UniformInTheory();

        // The partitions of n into three parts number n²/12, rounded.
        Assert.Contains("1,199 other", check.Quantity);
        Assert.Equal(Verdict.Holds, check.Verdict);
    }
}
