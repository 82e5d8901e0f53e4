using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Coding;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Radio;

/// <summary>What the users sent in one frame.</summary>
/// <param name="Bits">The information bits, one to a byte, as [user][bit].</param>
/// <param name="Labels">The constellation labels, as [element][stream].</param>
internal sealed record SentFrame(byte[] Bits, byte[] Labels);

/// <summary>How bits become a frame: one block per user, encoded, interleaved, and mapped to its layers.</summary>
internal sealed class FrameFormat(Constellation constellation, int users, int vectors, IChannelCode code, int layers = 1)
{
    private readonly Lazy<int[]> _order = new(() => code.Order(vectors * layers * constellation.BitsPerSymbol));

    public Constellation Constellation => constellation;

    public int Users => users;

    public int Layers => layers;

    public int Streams => users * layers;

    public LayerMapper LayerMapper => new(users, layers);

    public int Vectors => vectors;

    /// <summary>Symbols that one user sends in a frame, on all its layers.</summary>
    public int Symbols => vectors * layers;

    public IChannelCode Code => code;

    /// <summary>Bits that one user sends in a frame.</summary>
    public int SentBits => Symbols * constellation.BitsPerSymbol;

    /// <summary>Information bits in a block.</summary>
    public int BlockBits => code.BlockBits(SentBits);

    /// <summary>For each bit sent, its place in the codeword.</summary>
    public int[] Order => _order.Value;

    /// <summary>The frame of that number, with random bits.</summary>
    [MethodImpl(Lanes.Kernel)]
    public SentFrame CreateFrame(long seed, long frame)
    {
        var random = CounterRandom.For(seed, frame, Purpose.Bits);
        var bits = new byte[users * BlockBits];
        for (var user = 0; user < users; user++)
        {
            random.Bits(user, bits.AsSpan(user * BlockBits, BlockBits));
        }

        return CreateFrame(bits);
    }

    /// <summary>The frame that carries these information bits, given as [user][bit].</summary>
    [MethodImpl(Lanes.Kernel)]
    public SentFrame CreateFrame(byte[] bits)
    {
        // Eight users are interleaved and mapped at once, with a bit of each in one byte.
        var length = (SentBits + Vector<byte>.Count - 1) / Vector<byte>.Count * Vector<byte>.Count;
        var (labels, codeword, together) = (new byte[Symbols * users], new byte[length], new byte[length]);
        for (var first = 0; first < users; first += 8)
        {
            var count = Math.Min(8, users - first);
            Array.Clear(together);
            for (var user = first + count - 1; user >= first; user--)
            {
                code.Encode(bits.AsSpan(user * BlockBits, BlockBits), codeword.AsSpan(0, SentBits), user);
                ShiftIn(codeword, together);
            }

            Label(together, labels.AsSpan(first), count);
        }

        LayerMapper.Map<byte>(labels);
        return new SentFrame(bits, labels);
    }

    /// <summary>Makes each bit the lowest of its byte.</summary>
    [MethodImpl(Lanes.Inline)]
    private static void ShiftIn(byte[] bits, byte[] bytes)
    {
        for (var at = 0; at < bytes.Length; at += Vector<byte>.Count)
        {
            var higher = new Vector<byte>(bytes, at);
            (higher + higher + new Vector<byte>(bits, at)).CopyTo(bytes, at);
        }
    }

    /// <summary>Writes the labels of so many users, whose codewords are the bits of these bytes.</summary>
    [MethodImpl(Lanes.Loop)]
    private void Label(byte[] codewords, Span<byte> labels, int count)
    {
        var (order, bitsPerSymbol) = (Order, constellation.BitsPerSymbol);
        for (int symbol = 0, sent = 0; symbol < Symbols; symbol++)
        {
            var eight = 0UL;
            for (var bit = 0; bit < bitsPerSymbol; bit++, sent++)
            {
                eight = eight + eight + BitSpread.Of(codewords[order[sent]]);
            }

            var row = labels.Slice(symbol * users, count);
            if (!BitConverter.TryWriteBytes(row, eight))
            {
                for (var user = 0; user < count; user++)
                {
                    row[user] = (byte)(eight >> (8 * user));
                }
            }
        }
    }
}
