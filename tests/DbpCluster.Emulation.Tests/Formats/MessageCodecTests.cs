using System.Buffers;
using System.Runtime.InteropServices;
using CsCheck;
using DbpCluster.Emulation.Formats;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Emulation.Tests.Formats;

public class MessageCodecTests
{
    private static readonly Gen<Field> Fields = Gen.Select(
        Gen.Int[1, 4], Gen.Bool, Gen.Int[1, 3], Gen.Bool, (series, isComplex, repeats, perBlock) =>
            new Field(series, isComplex ? Domain.Complex : Domain.NonNegative, repeats, perBlock));

    // Those that fill every lane are transposed in squares, and the others value by value.
    private static readonly Gen<LaneLayout> Layouts = Gen.OneOf(
        Gen.Select(Gen.Int[1, 70], Gen.Int[1, 20], (vectors, coherence) => new LaneLayout(vectors, coherence)),
        Gen.Select(Gen.Int[1, 4], Gen.Int[0, 3], (length, power) => new LaneLayout((16 * length) << power, 1 << power)));

    private static readonly Gen<Message> Messages = Gen.Select(
        Layouts, Fields.Array[1, 3], Gen.Int[0, 1000], (layout, fields, seed) => new Message(layout, fields, seed));

    public static TheoryData<string> Names => NumberFormatTests.Names;

    // Each series lies 2^20 from the next, so any two that shared an exponent would lose the weaker one.
    [Theory]
    [MemberData(nameof(Names))]
    public void Every_value_comes_back_in_its_place_at_the_precision_of_its_own_series(string name) => Messages.ForAll(60, message =>
    {
        var format = NumberFormat.Named(name);
        var payload = new MessageCodec(format, message.Layout).Encode(message.Arrays());
        var back = new MessageCodec(format, message.Layout).Decode(new(payload.Bytes), message.Fields);
        Assert.Equal(message.Fields, back.Select(array => array.Field));

        // Values lie between a half and the whole of their series' scale, and the coarsest format has three bits beside the sign.
        var tolerance = name == "f32" ? 0 : 2 / (Math.Pow(2, Math.Min(Math.Floor(8 * format.BytesPerReal), 12) - 1) - 0.5);
        foreach (var (place, array) in back.Index())
        {
            var (sent, values) = (message.Values(place), new float[message.Values(place).Length]);
            array.Read(values);
            Assert.All(sent.Zip(values, (a, b) => Math.Abs(((double)b / a) - 1)), error => Assert.InRange(error, 0, tolerance));
        }

        Assert.Equal(0, payload.Clipped);
    });

    [Fact]
    public void A_payload_in_f32_is_four_bytes_a_real_and_nothing_else() => Messages.ForAll(100, message => Assert.Equal(
        4 * message.Fields.Select((_, place) => message.Values(place).Length).Sum(),
        new MessageCodec(NumberFormat.F32, message.Layout).Encode(message.Arrays()).Bytes.Length));

    [Fact]
    public void A_payload_in_f32_goes_series_by_series_in_the_order_of_the_items() => Messages.ForAll(200, message =>
    {
        var expected = message.Fields.SelectMany((field, place) => message.Values(place).Index()
            .OrderBy(value => value.Index / field.Parts % field.Series)
            .ThenBy(value => value.Index / field.Parts / field.Series % field.Repeats)
            .ThenBy(value => value.Index % field.Parts)
            .Select(value => value.Item));
        var bytes = new MessageCodec(NumberFormat.F32, message.Layout).Encode(message.Arrays()).Bytes;
        Assert.Equal(expected, MemoryMarshal.Cast<byte, float>(bytes).ToArray());
    });

    [Theory]
    [InlineData("f32")]
    [InlineData("bfp9")]
    public void A_summed_field_comes_out_as_the_sum_of_its_repeats(string name) => Messages.ForAll(100, message =>
    {
        var codec = new MessageCodec(NumberFormat.Named(name), message.Layout);
        var bytes = new ReadOnlySequence<byte>(codec.Encode(message.Arrays()).Bytes);
        var repeats = Array.ConvertAll(codec.Decode(bytes, message.Fields), ValuesOf);
        var sums = codec.Decode(bytes, [.. message.Fields.Select(field => field with { IsSummed = true })]);
        foreach (var (place, field) in message.Fields.Index())
        {
            var expected = repeats[place].Chunk(field.Columns).SelectMany(item => item.Chunk(field.Series * field.Parts)
                .Aggregate((sum, repeat) => [.. sum.Zip(repeat, (a, b) => a + b)]));
            Assert.Equal(expected, ValuesOf(sums[place]));
        }
    });

    [Theory]
    [InlineData("f16")]
    [InlineData("bfp9")]
    public void Clipping_is_counted_over_the_whole_message_and_not_in_idle_lanes(string name)
    {
        var layout = new LaneLayout(3, 1);
        LaneArray[] message = [new(layout, Field.NonNegative(2)), new(layout, Field.Complex(1))];
        Array.ForEach(message, array => array.All.Fill(Lanes.Of(float.NaN)));
        message[0].Write([1, 1e-30f, 1e-30f, 1e-30f, 1, 1e-30f], 2);
        message[1].Write([1, float.PositiveInfinity, 2, 3, float.NaN, 0], 2);
        Assert.Equal(3, new MessageCodec(NumberFormat.Named(name), layout).Encode(message).Clipped);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_payload_that_is_cut_or_too_long_is_refused(string name) => Gen.Select(Messages, Gen.Int[1, 40]).ForAll(10, drawn =>
    {
        var (message, change) = drawn;
        var codec = new MessageCodec(NumberFormat.Named(name), message.Layout);
        var bytes = codec.Encode(message.Arrays()).Bytes;
        byte[][] wrong = [[], bytes[..Math.Max(0, bytes.Length - change)], [.. bytes, .. new byte[change]]];
        Assert.All(wrong, payload => Assert.Throws<InvalidDataException>(() => codec.Decode(new(payload), message.Fields)));
    });

    private static float[] ValuesOf(LaneArray array)
    {
        var values = new float[array.SeriesLength * array.Field.Series];
        array.Read(values);
        return values;
    }

    private sealed record Message(LaneLayout Layout, Field[] Fields, int Seed)
    {
        /// <summary>An array's values, as [item][repeat][series][part].</summary>
        public float[] Values(int place)
        {
            var (field, random) = (Fields[place], new Random(Seed + place));
            return
            [
                .. Enumerable.Range(0, field.Columns * (field.PerBlock ? Layout.Blocks : Layout.Vectors)).Select(i =>
                    MathF.ScaleB((1 + random.NextSingle()) / 2, 20 * ((i / field.Parts % field.Series) - place))
                    * (field.IsComplex && random.Next(2) == 0 ? -1 : 1)),
            ];
        }

        public LaneArray[] Arrays() =>
        [
            .. Fields.Select((field, place) =>
            {
                var array = new LaneArray(Layout, field);
                array.Write(Values(place), field.Columns);
                return array;
            }),
        ];
    }

    [Fact]
    public void A_signed_real_field_keeps_its_negative_values_in_block_floating_point()
    {
        var layout = new LaneLayout(4, 1);
        LaneArray[] message = [new(layout, new Field(1, Domain.Real))];
        message[0].Write([-3, 2, -1, 0.5f], 1);
        var (codec, values) = (new MessageCodec(NumberFormat.Named("bfp8"), layout), new float[4]);

        var payload = codec.Encode(message);
        codec.Decode(new(payload.Bytes), [message[0].Field])[0].Read(values);

        Assert.Equal([-3, 2, -1, 0.5f], values);
        Assert.Equal(0, payload.Clipped);
    }
}
