namespace DbpCluster.Plain;

/// <summary>The steps of NR's shared channel that depend on the layers, as the standard's pseudo-code has them.</summary>
internal static class PlainSharedChannel
{
    /// <summary>TS 38.214 5.1.3.2, steps 2 to 4.</summary>
    public static int BlockSize(int elements, decimal rate, int bitsPerSymbol, int layers, IEnumerable<int> smallSizes)
    {
        var info = elements * rate * bitsPerSymbol * layers;
        if (info <= 3824)
        {
            var unit = (decimal)Math.Pow(2, Math.Max(3, Math.Floor(Math.Log2((double)info)) - 6));
            return smallSizes.First(size => size >= Math.Max(24, unit * Math.Floor(info / unit)));
        }

        var step = (decimal)Math.Pow(2, Math.Floor(Math.Log2((double)(info - 24))) - 5);
        var rounded = Math.Max(3840, step * Math.Round((info - 24) / step, MidpointRounding.AwayFromZero));
        var blocks =
            rate <= 0.25m ? Math.Ceiling((rounded + 24) / 3816) : rounded > 8424 ? Math.Ceiling((rounded + 24) / 8424) : 1;
        return (int)(8 * blocks * Math.Ceiling((rounded + 24) / (8 * blocks))) - 24;
    }

    /// <summary>TS 38.212 5.4.2 and 5.5, at redundancy version 0. A filler bit is null.</summary>
    public static List<byte> RateMatch(IReadOnlyList<byte?[]> codeBlocks, int sentBits, int bitsPerSymbol, int layers)
    {
        var (sent, count, unit) = (new List<byte>(), codeBlocks.Count, layers * bitsPerSymbol);
        foreach (var (j, d) in codeBlocks.Index())
        {
            var share = (double)sentBits / (unit * count);
            var length = unit * (int)(j <= count - (sentBits / unit % count) - 1 ? Math.Floor(share) : Math.Ceiling(share));
            var e = new List<byte>();
            for (var k = 0; e.Count < length; k++)
            {
                if (d[k % d.Length] is { } bit)
                {
                    e.Add(bit);
                }
            }

            sent.AddRange(
                from symbol in Enumerable.Range(0, length / bitsPerSymbol)
                from i in Enumerable.Range(0, bitsPerSymbol)
                select e[(i * length / bitsPerSymbol) + symbol]);
        }

        return sent;
    }

    /// <summary>TS 38.211 6.3.1.2 and 6.3.1.3: the labels of one layer, x(i) = d(υ·i + layer).</summary>
    public static IEnumerable<byte> Layer(IEnumerable<byte> bits, int bitsPerSymbol, int layers, int layer) => bits
        .Chunk(bitsPerSymbol).Where((_, symbol) => symbol % layers == layer)
        .Select(label => (byte)label.Aggregate(0, (value, bit) => (2 * value) + bit));
}
