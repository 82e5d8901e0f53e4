using DbpCluster.Phy.Chain;
using DbpCluster.Phy.Channels.Flat;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.FrontEnd;
using DbpCluster.Phy.Numerics;
using DbpCluster.Plain;
using MathNet.Numerics.Distributions;
using static DbpCluster.Phy.Tests.LaneValues;

namespace DbpCluster.Phy.Tests;

/// <summary>The converters and the whitener.</summary>
public class FrontEndTests
{
    // Max, "Quantizing for minimum distortion", 1960, table II. It has four digits.
    [Theory]
    [InlineData(1, 1.596, 0.3634)]
    [InlineData(2, 0.9957, 0.1188)]
    [InlineData(3, 0.5860, 0.03744)]
    [InlineData(4, 0.3352, 0.01154)]
    [InlineData(5, 0.1881, 0.003495)]
    public void The_step_and_the_distortion_are_those_of_Maxs_table(int bits, double step, double error)
    {
        Assert.Equal(step, UniformQuantizer.Of(bits).Step, 5e-4 * step);
        Assert.Equal(error, UniformQuantizer.Of(bits).Error, 5e-4 * error);
    }

    [Theory]
    [InlineData(6)]
    [InlineData(10)]
    [InlineData(16)]
    public void Beyond_the_table_no_nearby_step_has_less_error(int bits)
    {
        // Within its range a fine quantizer has an error of step²/12. Beyond it the error is a Gaussian's tail.
        double ErrorAt(double step)
        {
            double edge = step * (1 << (bits - 1)), level = edge - (step / 2), tail = Normal.CDF(0, 1, -edge);
            var overload = ((1 + (level * level)) * tail) + ((edge - (2 * level)) * Normal.PDF(0, 1, edge));
            return (step * step / 12 * (1 - (2 * tail))) + (2 * overload);
        }

        var best = UniformQuantizer.Of(bits);

        Assert.Equal(ErrorAt(best.Step), best.Error, 1e-3 * best.Error);
        Assert.All([0.98, 1.02], factor => Assert.True(ErrorAt(factor * best.Step) > ErrorAt(best.Step)));
    }

    [Theory]
    [InlineData(1, 0.3634)]
    [InlineData(3, 0.03744)]
    [InlineData(5, 0.003495)]
    public void Converted_samples_are_the_plain_ones_and_have_that_distortion_at_unit_gain(int bits, double error)
    {
        const double Power = 7;
        var input = Transmission.Gaussian(2048, Lanes.Count, bits) * Math.Sqrt(Power);
        var samples = Pack(input.EnumerateColumns().Select(column => column.ToColumnMatrix()));
        var step = UniformQuantizer.Of(bits).Step * Math.Sqrt(Power / 2);

        UniformQuantizer.Of(bits).Convert(samples, stride: 1, new((float)Power));

        var output = input.MapIndexed((row, lane, _) => samples[row].In(lane));
        var plain =
            input.Map(z => new Complex(PlainRadio.Quantize(z.Real, step, bits), PlainRadio.Quantize(z.Imaginary, step, bits)));
        AssertClose(plain / (1 - error), output, 3e-3);
        Assert.Equal(1, Math.Pow((output - input).FrobeniusNorm() / input.FrobeniusNorm(), 2) / (error / (1 - error)), 0.1);
    }

    [Theory]
    [InlineData(12, 1, 1, 1e-5)]
    [InlineData(13, 4, 30, 1e-4)]
    [InlineData(3, 7, 10, 1e-4)]
    [InlineData(12, 3, 1e5, 3e-2)]
    public void Whitening_is_the_inverse_of_Choleskys_factor(int antennas, int interferers, double amplitude, double tolerance)
    {
        const int Columns = 19;
        Matrix[] g = [.. EachLane.Select(lane => Transmission.Gaussian(antennas, interferers, lane) * amplitude)];
        Matrix[] h = [.. EachLane.Select(lane => Transmission.Gaussian(antennas, Columns, 100 + lane))];
        double[] diagonal = [.. Enumerable.Range(0, antennas).Select(n => 0.5 + (n % 3))];
        var (whitener, byAntenna, byColumn) =
            (new Whitener(antennas, interferers), Pack(h), Pack(h.Select(one => one.Transpose())));

        whitener.Factor(Pack(g), Array.ConvertAll(diagonal, variance => new RealLanes((float)variance)), new(4));
        whitener.Apply(Pack(g), byAntenna, isByAntenna: true);
        whitener.Apply(Pack(g), byColumn, isByAntenna: false);

        foreach (var lane in EachLane)
        {
            var expected = PlainRadio.Whitening(g[lane], diagonal) * h[lane] * 2;
            AssertClose(expected, byAntenna.MatrixIn(lane, Columns), tolerance);
            AssertClose(expected, byColumn.MatrixIn(lane, antennas).Transpose(), tolerance);
        }
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(2, null)]
    [InlineData(9, 1)]
    [InlineData(9, 16)]
    public void H_and_y_stay_finite_at_every_extreme_also_for_a_silent_user(int interferers, int? bits)
    {
        var grid = new FrameGrid(8, 2);
        var cases = from snrDb in new[] { -100, 300 }
                    from inrDb in new[] { -100, 100 }
                    from pilots in new[] { false, true }
                    from whitens in new[] { false, true }
                    let drops = new DropSource(new RayleighChannel(), DataStream.Of(3), [1, 0, 2], snrDb, seed: 1)
                    select new RadioChain(new RayleighChannel(), drops, grid, pilots, 1, new(interferers, inrDb, bits, whitens));
        foreach (var link in cases)
        {
            var cluster = new Observation(grid.LayoutOf(8), antennas: 5, streams: 3);

            link.Into(cluster, firstAntenna: 0).Observe(default, new LaneArray(cluster.Layout, Field.Complex(3)));

            Assert.All(cluster.Channel.Floats().Concat(cluster.Received.Floats()), value => Assert.InRange(value, -1e10, 1e10));
            Assert.InRange(link.NoiseVariance, 1e-10, 2e14);
        }
    }

    [Fact]
    public void A_sum_across_lanes_has_the_rounding_of_sixteen_interleaved_sums_at_any_width()
    {
        var terms = Transmission.Gaussian(48, 1, 1).Column(0).Select(z => (float)z.Real).ToArray();
        var a = terms.Chunk(Lanes.Count).Select(lanes => new ComplexLanes(new RealLanes(lanes), default)).ToArray();
        float Four(int i) => Sum(i) + Sum(i + 4) + (Sum(i + 8) + Sum(i + 12));
        float Sum(int i) => terms[i] + terms[i + 16] + terms[i + 32];

        var sum = LaneSum.OfProducts(a, stride: 1, [.. a.Select(_ => new ComplexLanes(default, RealLanes.One))]);

        Assert.Equal((0, Four(0) + Four(1) + (Four(2) + Four(3))), (sum.X, sum.Y));
    }
}
