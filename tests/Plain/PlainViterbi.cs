using DbpCluster.Phy.Coding;

namespace DbpCluster.Plain;

/// <summary>Viterbi's algorithm, branch by branch in double precision. Tests compare <see cref="ViterbiDecoder"/> with it.</summary>
internal static class PlainViterbi
{
    private const int States = ConvolutionalCode.States;

    /// <summary>The information bits of the likeliest codeword, given LLRs ln P(0) / P(1).</summary>
    public static byte[] Decode(IReadOnlyList<double> llrs)
    {
        var survivors = new int[llrs.Count / 2, States];
        double[] metrics = [0, .. Enumerable.Repeat(double.NegativeInfinity, States - 1)];
        for (var step = 0; step < llrs.Count / 2; step++)
        {
            double[] next = [.. Enumerable.Repeat(double.NegativeInfinity, States)];
            for (var register = 0; register < 2 * States; register++)
            {
                var (from, to, output) = (register % States, register / 2, ConvolutionalCode.Outputs[register]);
                var metric = metrics[from] - ((output / 2) * llrs[2 * step]) - ((output % 2) * llrs[(2 * step) + 1]);
                if (metric > next[to])
                {
                    (next[to], survivors[step, to]) = (metric, register);
                }
            }

            metrics = next;
        }

        var bits = new byte[llrs.Count / 2];
        for (int step = bits.Length - 1, state = 0; step >= 0; state = survivors[step--, state] % States)
        {
            bits[step] = (byte)(survivors[step, state] / States);
        }

        return bits[..^ConvolutionalCode.TailBits];
    }
}
