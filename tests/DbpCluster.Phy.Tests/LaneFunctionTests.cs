using DbpCluster.Phy.Numerics;
using MathNet.Numerics;

namespace DbpCluster.Phy.Tests;

public class LaneFunctionTests
{
    [Fact]
    public void Exp2_is_within_four_millionths_over_its_whole_range()
    {
        foreach (var x in Sweep(-125, 125))
        {
            Assert.Equal(1, Lanes.Exp2(Lanes.Of(x))[0] / Math.Pow(2, x), 4e-6);
        }
    }

    // Its mantissa has 15 bits, so rounding adds 2^−16 to the polynomial's four millionths.
    [Fact]
    public void OffsetExp2_is_within_its_rounding_for_every_fraction_that_it_can_be_given()
    {
        foreach (var x in Enumerable.Range(0, 1 << 15).Select(i => (i % 250) - 125 + (i / 32768f)))
        {
            Assert.Equal(-1, new OffsetExp2().Negated(Lanes.Of(x + OffsetExp2.Offset))[0] / Math.Pow(2, x), 2e-5);
        }
    }

    [Theory]
    [InlineData(-42)]
    [InlineData(-1e30)]
    [InlineData(float.NegativeInfinity)]
    public void The_exponential_of_a_very_negative_number_stops_at_its_floor(float x) =>
        Assert.Equal(MathF.ScaleB(1, -60), Lanes.ExpOfNegative(Lanes.Of(x))[0]);

    [Fact]
    public void Log_is_exact_to_single_precision_for_every_normal_number()
    {
        foreach (var x in Sweep(-125, 127).Select(power => MathF.Pow(2, power)).Concat(Sweep(0.5, 2)))
        {
            Assert.Equal(Math.Log(x), Lanes.Log(Lanes.Of(x))[0], 4e-7 * Math.Abs(Math.Log(x)));
        }
    }

    [Fact]
    public void Phasor_is_within_a_millionth_of_the_unit_circles_point()
    {
        foreach (var turns in Sweep(-2, 2).Concat(Sweep(-2048, 2048)))
        {
            var expected = Complex.FromPolarCoordinates(1, 2 * Math.PI * turns);
            Assert.InRange((Lanes.Phasor(Lanes.Of(turns)).In(0) - expected).Magnitude, 0, 1e-6);
        }
    }

    private static IEnumerable<float> Sweep(double from, double to) => Generate.LinearSpaced(10_007, from, to).Select(x => (float)x);
}
