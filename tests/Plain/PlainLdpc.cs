namespace DbpCluster.Plain;

/// <summary>The LDPC decoder one check at a time, on a parity-check matrix that is written out.</summary>
internal static class PlainLdpc
{
    private const int Largest = 1023;

    /// <param name="checks">Each check's bits, in the order in which the checks are updated.</param>
    /// <param name="llrs">ln P(0) / P(1) of every bit.</param>
    /// <param name="mostIterations">It stops sooner when all checks hold.</param>
    public static (byte[] Bits, int Iterations, float[] Posteriors) Decode(int[][] checks, float[] llrs, int mostIterations)
    {
        var posteriors = Array.ConvertAll(llrs, llr => (int)MathF.Round(Math.Clamp(llr * (64 / 3f), -Largest, Largest)));
        var messages = Array.ConvertAll(checks, check => new int[check.Length]);
        var iterations = 0;
        do
        {
            foreach (var (check, sent) in checks.Zip(messages))
            {
                int[] inputs = [.. check.Select((bit, edge) => posteriors[bit] - sent[edge])];
                int least = Largest, others = Largest, sign = 1;
                foreach (var input in inputs)
                {
                    others = BoxPlus(others, Math.Max(least, Math.Abs(input)));
                    least = Math.Min(least, Math.Abs(input));
                    sign *= SignOf(input);
                }

                for (var edge = 0; edge < check.Length; edge++)
                {
                    sent[edge] =
                        sign * SignOf(inputs[edge]) * (Math.Abs(inputs[edge]) == least ? others : BoxPlus(least, others));
                    posteriors[check[edge]] = inputs[edge] + sent[edge];
                }
            }
        }
        while (++iterations < mostIterations && checks.Any(check => check.Count(bit => posteriors[bit] < 0) % 2 == 1));

        return (Array.ConvertAll(posteriors, llr => (byte)(llr < 0 ? 1 : 0)), iterations,
            Array.ConvertAll(posteriors, llr => llr * 3 / 64f));
    }

    private static int SignOf(int llr) => llr < 0 ? -1 : 1;

    private static int BoxPlus(int a, int b) => Math.Min(a, b) - ((Correction(Math.Abs(a - b)) - Correction(a + b)) / 256);

    // 256 times ln(1 + e^−x), where 64 is an LLR of 3.
    private static int Correction(int x) => x < 64 ? (64 - x) * (64 - x) : 0;
}
