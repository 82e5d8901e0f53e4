using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DbpCluster.Phy.Catalogues;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Coding;

internal enum Decoding
{
    Soft,
    Hard,
}

/// <summary>The rate-1/2 code of constraint length 7, generators 133 and 171 octal, ended by six zero bits.</summary>
internal sealed class ConvolutionalCode(Decoding decoding = Decoding.Soft) : IChannelCode
{
    public const int TailBits = 6;
    public const int States = 1 << TailBits;

    /// <summary>The two output bits, the first one higher, for a register that holds the newest bit above the state.</summary>
    public static readonly byte[] Outputs =
    [
        .. Enumerable.Range(0, 2 * States).Select(register => (byte)((2 * Parity(register & 0b1011011)) + Parity(register & 0b1111001))),
    ];

    public static readonly ChoiceOption<Decoding> DecodingOption =
        new("decoding", "Whether the Viterbi decoder takes the LLRs or only their signs.");

    public static CodeKind Kind { get; } =
        new("conv", (options, _) => new ConvolutionalCode(options.Get(DecodingOption)), DecodingOption.Is(Decoding.Soft));

    public string Description => "rate-1/2 code";

    public int BlockBits(int sentBits) => (sentBits / 2) - TailBits;

    public int[] Order(int sentBits) => Interleaver.Order(sentBits);

    public IDecoder CreateDecoder(int sentBits) => new ViterbiDecoder(sentBits, decoding);

    [MethodImpl(Lanes.Kernel)]
    public void Encode(ReadOnlySpan<byte> bits, Span<byte> codeword, int user)
    {
        // Away from the block's ends, a register's worth of steps is taken at once. Each output is the parity of its taps.
        var pairs = MemoryMarshal.Cast<byte, ushort>(codeword);
        var step = TailBits;
        for (; step + Vector<byte>.Count <= bits.Length; step += Vector<byte>.Count)
        {
            var taps = bits[(step - TailBits)..];
            var both = new Vector<byte>(taps[6..]) ^ new Vector<byte>(taps[4..])
                ^ new Vector<byte>(taps[3..]) ^ new Vector<byte>(taps);
            Vector.Widen(both ^ new Vector<byte>(taps[1..]), out var firstLow, out var firstHigh);
            Vector.Widen(both ^ new Vector<byte>(taps[5..]), out var secondLow, out var secondHigh);
            (firstLow | (secondLow << 8)).CopyTo(pairs[step..]);
            (firstHigh | (secondHigh << 8)).CopyTo(pairs[(step + Vector<ushort>.Count)..]);
        }

        EncodeSteps(bits, codeword, 0, TailBits);
        EncodeSteps(bits, codeword, step, bits.Length + TailBits);
    }

    [MethodImpl(Lanes.Kernel)]
    private static void EncodeSteps(ReadOnlySpan<byte> bits, Span<byte> codeword, int first, int end)
    {
        var outputs = Outputs;
        var register = 0;
        for (var i = Math.Max(first - TailBits, 0); i < end; i++)
        {
            register = (i < bits.Length ? bits[i] << TailBits : 0) | (register >> 1);
            if (i >= first)
            {
                codeword[2 * i] = (byte)(outputs[register] >> 1);
                codeword[(2 * i) + 1] = (byte)(outputs[register] & 1);
            }
        }
    }

    private static int Parity(int bits) => BitOperations.PopCount((uint)bits) & 1;
}
