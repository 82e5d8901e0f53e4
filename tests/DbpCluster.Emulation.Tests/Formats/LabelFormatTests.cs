using DbpCluster.Emulation.Formats;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Emulation.Tests.Formats;

public class LabelFormatTests
{
    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    [InlineData(6)]
    [InlineData(8)]
    public void Labels_cross_as_their_bits_whatever_the_format(int bits)
    {
        const int Users = 3, Vectors = 7;
        var (layout, field, random) = (new LaneLayout(Vectors, 2), Field.Labels(Users, bits), new Random(bits));
        float[] labels = [.. Enumerable.Range(0, Users * Vectors).Select(_ => (float)random.Next(1 << bits))];
        var back = new float[Users * Vectors];
        var (sent, codec) = (new LaneArray(layout, field), new MessageCodec(NumberFormat.Named("bfp4"), layout));
        sent.Write(labels, Users);

        var payload = codec.Encode([sent]).Bytes;
        codec.Decode(new(payload), [field])[0].Read(back);

        Assert.Equal(Math.Ceiling(Users * Vectors * bits / 8.0), payload.Length);
        Assert.Equal(labels, back);
    }
}
