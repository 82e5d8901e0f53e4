using System.Runtime.InteropServices;
using DbpCluster.Phy.Coding;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Benchmarks;

/// <summary>Our Viterbi decoder and libfec's, on the same noisy block of 506 bits. Both must decode it.</summary>
internal static class Decoders
{
    private const string Libfec = "libfec.so.0";
    private const int CodedBits = 1024;

    private static readonly byte[] Bits = new Random(1).GetItems<byte>([0, 1], new ConvolutionalCode().BlockBits(CodedBits));

    /// <summary>Microseconds a block.</summary>
    public static double Ours()
    {
        var (decoder, llrs) = (new ViterbiDecoder(CodedBits), new LaneBuffer<RealLanes>(CodedBits));
        var bits = new byte[Lanes.Count * Bits.Length];
        Array.ConvertAll(Received(), Lanes.Of).CopyTo(llrs.Span);
        return Checked(
            Timing.Microseconds(() => decoder.Decode(llrs.Span, bits, 0, Lanes.Count), Lanes.Count),
            bits.Take(Bits.Length));
    }

    /// <summary>Microseconds a block, or null where libfec is not installed.</summary>
    public static double? Theirs()
    {
        if (!NativeLibrary.TryLoad(Libfec, out _))
        {
            return null;
        }

        var symbols = Array.ConvertAll(Received(), llr => (byte)Math.Clamp(127.5 - (32 * llr), 0, 255));
        var (decoder, packed) = (Create(Bits.Length), new byte[(Bits.Length + 7) / 8]);
        var time = Timing.Microseconds(() => _ = Init(decoder, 0) | Update(decoder, symbols, CodedBits / 2) | Chainback(decoder, packed, Bits.Length, 0), 1);
        Delete(decoder);
        return Checked(time, Bits.Select((_, i) => (byte)((packed[i / 8] >> (7 - (i % 8))) & 1)));
    }

    private static float[] Received()
    {
        var (coded, noise) = (new byte[CodedBits], new MathNet.Numerics.Distributions.Normal(0, 0.55, new Random(2)));
        new ConvolutionalCode().Encode(Bits, coded, user: 0);
        return Array.ConvertAll(coded, bit => (float)(1 - (2 * bit) + noise.Sample()));
    }

    private static double Checked(double time, IEnumerable<byte> decoded) =>
        decoded.SequenceEqual(Bits) ? time : throw new InvalidOperationException("A decoder got the block wrong, so its time means nothing.");

    [DllImport(Libfec, EntryPoint = "create_viterbi27")]
    private static extern nint Create(int bits);

    [DllImport(Libfec, EntryPoint = "init_viterbi27")]
    private static extern int Init(nint decoder, int state);

    [DllImport(Libfec, EntryPoint = "update_viterbi27_blk")]
    private static extern int Update(nint decoder, byte[] symbols, int pairs);

    [DllImport(Libfec, EntryPoint = "chainback_viterbi27")]
    private static extern int Chainback(nint decoder, [Out] byte[] data, int bits, int state);

    [DllImport(Libfec, EntryPoint = "delete_viterbi27")]
    private static extern void Delete(nint decoder);
}
