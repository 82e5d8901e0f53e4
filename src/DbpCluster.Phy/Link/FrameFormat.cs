using System.Runtime.CompilerServices;
using DbpCluster.Phy.Coding;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Link;

/// <summary>What the users sent in one frame.</summary>
/// <param name="Bits">The information bits, one to a byte, as [user][bit].</param>
/// <param name="Labels">The constellation labels, as [vector][user].</param>
internal sealed record SentFrame(byte[] Bits, byte[] Labels);

/// <summary>How bits become a frame: one block a user, encoded, interleaved and mapped.</summary>
internal sealed class FrameFormat(Constellation constellation, int users, int vectors, IChannelCode code)
{
    private readonly Lazy<int[]> _order = new(() => code.Order(vectors * constellation.BitsPerSymbol));

    public Constellation Constellation => constellation;

    public int Users => users;

    public int Vectors => vectors;

    public IChannelCode Code => code;

    /// <summary>Bits that one user sends in a frame.</summary>
    public int SentBits => vectors * constellation.BitsPerSymbol;

    /// <summary>Information bits in a block.</summary>
    public int BlockBits => code.BlockBits(SentBits);

    /// <summary>For each bit sent, its place in the codeword.</summary>
    public int[] Order => _order.Value;

    /// <summary>The frame of that number, with random bits.</summary>
    [MethodImpl(Lanes.Kernel)]
    public SentFrame Transmit(long seed, long frame)
    {
        var random = CounterRandom.For(seed, frame, Purpose.Bits);
        var bits = new byte[users * BlockBits];
        for (var user = 0; user < users; user++)
        {
            var block = bits.AsSpan(user * BlockBits, BlockBits);
            ulong word = 0;
            for (var i = 0; i < block.Length; i++, word >>= 1)
            {
                if (i % 64 == 0)
                {
                    var (low, high) = random.Words((uint)user, (uint)i / 64);
                    word = ((ulong)high << 32) | low;
                }

                block[i] = (byte)(word & 1);
            }
        }

        return Transmit(bits);
    }

    /// <summary>The frame that carries these information bits, given as [user][bit].</summary>
    [MethodImpl(Lanes.Kernel)]
    public SentFrame Transmit(byte[] bits)
    {
        var (labels, codeword, order) = (new byte[vectors * users], new byte[SentBits], Order);
        var bitsPerSymbol = constellation.BitsPerSymbol;
        for (var user = 0; user < users; user++)
        {
            code.Encode(bits.AsSpan(user * BlockBits, BlockBits), codeword);
            for (int vector = 0, sent = 0; vector < vectors; vector++)
            {
                var label = 0;
                for (var bit = 0; bit < bitsPerSymbol; bit += 2, sent += 2)
                {
                    label = (label << 2) | (codeword[order[sent]] << 1) | codeword[order[sent + 1]];
                }

                labels[(vector * users) + user] = (byte)label;
            }
        }

        return new SentFrame(bits, labels);
    }
}
