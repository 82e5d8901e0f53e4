using MathNet.Numerics;

namespace DbpCluster.Testing;

internal static class Textbook
{
    /// <summary>
    /// Uncoded QPSK on Rayleigh channels. After zero forcing a user's SNR is that of N − K + 1 branches combined.
    /// </summary>
    public static double ZeroForcingBer(int antennas, int users, double snrDb)
    {
        var perBit = Math.Pow(10, snrDb / 10) / users / 2;
        var (branches, mu) = (antennas - users + 1, Math.Sqrt(perBit / (1 + perBit)));
        return Math.Pow((1 - mu) / 2, branches) * Enumerable.Range(0, branches)
            .Sum(k => Math.Exp(SpecialFunctions.BinomialLn(branches - 1 + k, k)) * Math.Pow((1 + mu) / 2, k));
    }
}
