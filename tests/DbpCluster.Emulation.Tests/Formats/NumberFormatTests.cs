using CsCheck;
using DbpCluster.Arrays.Storage;
using DbpCluster.Emulation.Formats;
using DbpCluster.Plain;
using MathNet.Numerics.Distributions;

namespace DbpCluster.Emulation.Tests.Formats;

public class NumberFormatTests
{
    private const int Block = 24;

    // Up to four blocks at any scale that a detector meets, spread over six decades, with zeros and powers of two among them.
    private static readonly Gen<float[]> Series = Gen.Select(
        Gen.Int[-80, 100],
        Gen.OneOf(
            Gen.Select(Gen.Int[-1 << 24, 1 << 24], Gen.Int[-44, -24], (digits, shift) => MathF.ScaleB(digits, shift)),
            Gen.OneOf<float>(0f, 1f, -1f, MathF.BitDecrement(1), -MathF.BitDecrement(1))).Array[1, 4 * Block],
        (scale, values) => Array.ConvertAll(values, value => MathF.ScaleB(value, scale)));

    public static TheoryData<string> Names => [.. NumberFormat.All.Select(format => format.Name)];

    public static TheoryData<string> Scaled => [.. NumberFormat.All.Skip(1).Select(format => format.Name)];

    [Fact]
    public void The_formats_and_their_sizes_are_the_documented_ones()
    {
        Assert.Equal(["f32", "f16", .. Enumerable.Range(4, 13).Select(width => $"bfp{width}")],
            NumberFormat.All.Select(format => format.Name));
        Assert.Equal((4000, 2001), (NumberFormat.F32.SizeOf(1000), NumberFormat.Named("f16").SizeOf(1000)));
        Assert.All(Enumerable.Range(4, 13),
            width => Assert.Equal(10 * ((3 * width) + 1), NumberFormat.Named($"bfp{width}").SizeOf(10 * Block)));
        Assert.All(NumberFormat.All, format => Assert.Equal(format.BytesPerReal, format.SizeOf(24_000) / 24_000.0, 1e-4));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_value_comes_back_within_half_a_step_and_only_a_lost_precision_counts_as_clipped(string name) =>
        Gen.Select(Series, Gen.Bool).ForAll(200, drawn =>
        {
            var (values, nonNegative) = drawn;
            values = nonNegative ? Array.ConvertAll(values, Math.Abs) : values;
            var (back, clipped) = RoundTrip(name, values, nonNegative);
            for (var i = 0; i < values.Length; i++)
            {
                Assert.InRange(Math.Abs((double)back[i] - values[i]), 0, HalfStep(name, values, i, nonNegative));
            }

            Assert.Equal(nonNegative ? values.Zip(back).Count(pair => pair.First > 0 && pair.Second == 0) : 0, clipped);
            Assert.Equal(back, RoundTrip(name, back, nonNegative).Values);
        });

    [Fact]
    public void Block_floating_point_has_the_bytes_of_its_plain_version() =>
        Gen.Select(Series, Gen.Int[4, 16], Gen.Bool).ForAll(1000, drawn =>
        {
            var (values, width, nonNegative) = drawn;
            values = nonNegative ? Array.ConvertAll(values, Math.Abs) : values;
            Assert.Equal(PlainBlockFloat.Encode(values, width, nonNegative), Encode($"bfp{width}", values, nonNegative));
        });

    // The largest of these is just under 2^15, so the series is not scaled.
    [Fact]
    public void Every_half_and_the_values_between_them_are_rounded_as_dotnet_rounds_them()
    {
        float[] halves =
            [.. Enumerable.Range(0, 0x7800).Reverse().Select(bits => (float)BitConverter.Int16BitsToHalf((short)bits))];
        var middles = halves.Zip(halves.Skip(1), (a, b) => (a + b) / 2);
        var sizes = halves.Concat(middles.SelectMany(x => new[] { MathF.BitDecrement(x), x, MathF.BitIncrement(x) }));
        float[] values = [.. sizes.SelectMany(x => new[] { x, -x })];

        byte[] expected = [0, .. values.SelectMany(value => BitConverter.GetBytes((Half)value))];
        Assert.True(expected.SequenceEqual(Encode("f16", values, nonNegative: false)));
        var back = RoundTrip("f16", values, nonNegative: false).Values;
        Assert.True(values.Select(value => (float)(Half)value).SequenceEqual(back));
    }

    [Theory]
    [MemberData(nameof(Scaled))]
    public void Any_bits_give_finite_values_and_each_one_out_of_range_is_counted(string name) =>
        Gen.OneOf(Gen.Int.Uniform.Select(BitConverter.Int32BitsToSingle),
            Gen.OneOf<float>(float.NaN, float.NegativeInfinity, float.MaxValue, float.Epsilon))
            .Array[1, 60].ForAll(200, values =>
            {
                var (back, clipped) = RoundTrip(name, values, nonNegative: false);
                Assert.All(back, value => Assert.True(float.IsFinite(value)));
                Assert.Equal(values.Count(value => !(Math.Abs(value) <= 1e37f)), clipped);
                Assert.DoesNotContain(values.Zip(back), pair => (double)pair.First * pair.Second < 0);
            });

    [Theory]
    [MemberData(nameof(Scaled))]
    public void A_weak_precision_beside_a_strong_one_is_counted_when_it_is_lost(string name)
    {
        var (back, clipped) = RoundTrip(name, [1, 1e-20f, 0, 0.5f, 1e-20f], nonNegative: true);
        Assert.Equal([1, 0, 0, 0.5f, 0], back);
        Assert.Equal(2, clipped);
    }

    // Fusion loads a Gram matrix's diagonal by this figure.
    [Theory]
    [MemberData(nameof(Scaled))]
    public void The_stated_relative_error_is_that_of_gaussian_values(string name)
    {
        float[] values = [.. Normal.Samples(new Random(1), 0, 3).Take(Block * 500).Select(value => (float)value)];
        var error = Math.Sqrt(values.Zip(RoundTrip(name, values, false).Values, (a, b) => Math.Pow(a - b, 2)).Average()) / 3;
        Assert.InRange(error / NumberFormat.Named(name).RelativeError, 1 / 1.5, 1.5);
    }

    /// <summary>
    /// A float has 24 significant bits and a half 11, down to 2^-24 under a largest value of at least 2^14. A block's step is a
    /// power of two, so its largest value may fill only half of the mantissa's range, less the half step that rounds up.
    /// </summary>
    private static double HalfStep(string name, float[] values, int index, bool nonNegative) => name switch
    {
        "f32" => 0,
        "f16" => Math.Max(Math.ScaleB(Math.Abs(values[index]), -11), Math.ScaleB(values.Max(Math.Abs), -39)),
        _ => values.Skip(index / Block * Block).Take(Block).Max(Math.Abs)
            / (Math.ScaleB(
                1, int.Parse(name[3..], System.Globalization.CultureInfo.InvariantCulture) - (nonNegative ? 0 : 1)) - 0.5),
    };

    private static byte[] Encode(string name, float[] values, bool nonNegative)
    {
        var bytes = new byte[NumberFormat.Named(name).SizeOf(values.Length)];
        NumberFormat.Named(name).Encode([.. values], nonNegative, bytes);
        return bytes;
    }

    private static (float[] Values, int Clipped) RoundTrip(string name, float[] values, bool nonNegative)
    {
        // Payloads are not cleared before they are written.
        var format = NumberFormat.Named(name);
        var (bytes, back) = (Enumerable.Repeat((byte)0xFF, format.SizeOf(values.Length)).ToArray(), new float[values.Length]);
        var clipped = format.Encode([.. values], nonNegative, bytes);
        format.Decode(bytes, nonNegative, back);
        return (back, clipped);
    }
}
