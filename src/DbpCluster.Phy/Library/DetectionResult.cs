using System.Numerics;

namespace DbpCluster.Phy;

/// <summary>What a <see cref="Detector"/> makes of a batch of received vectors.</summary>
/// <remarks>Where nothing is known of a user, the mean is 0, the variance <see cref="float.MaxValue"/> and the LLRs 0.</remarks>
public sealed class DetectionResult
{
    internal DetectionResult(int vectors, int users, int bitsPerSymbol)
    {
        Mean = new Complex[vectors, users];
        Variance = new double[vectors, users];
        Symbols = new Complex[vectors, users];
        Llr = new double[vectors, users, bitsPerSymbol];
        Bits = new byte[vectors, users, bitsPerSymbol];
    }

    /// <summary>The fused belief's mean z, as [vector, user]: equation (15) of Zhang et al. 2022.</summary>
    public Complex[,] Mean { get; }

    /// <summary>The fused belief's variance γ, as [vector, user]: equation (14).</summary>
    public double[,] Variance { get; }

    /// <summary>The soft symbols, as [vector, user]: equation (17).</summary>
    public Complex[,] Symbols { get; }

    /// <summary>The exact ln P(bit = 0) / P(bit = 1), as [vector, user, bit].</summary>
    public double[,,] Llr { get; }

    /// <summary>The likelier value of each bit, 0 or 1, as [vector, user, bit].</summary>
    public byte[,,] Bits { get; }
}
