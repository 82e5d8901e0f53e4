using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Radio;

namespace DbpCluster.Phy.Scoring;

/// <summary>The bits per symbol of a Gaussian codebook, with a decoder that trusts the beliefs.</summary>
/// <remarks>
/// It is the generalized mutual information: the mean of ln(1 + p) + |x|² − (1 + p)·|x − x̂|², for a precision p and the L-MMSE
/// estimate x̂. Where the beliefs are true, that is the mean of ln(1 + SINR). Where they are not, it is less.
/// </remarks>
internal static class GaussianRate
{
    /// <summary>Each user's, over a frame.</summary>
    [MethodImpl(Lanes.Kernel)]
    public static double[] Of(FrameBeliefs beliefs, SentFrame sent, FrameFormat format)
    {
        var (nats, points) = (new double[format.Users], format.Constellation.Points);
        for (var i = 0; i < sent.Labels.Length; i++)
        {
            var (symbol, total) = (points[sent.Labels[i]], 1.0 + beliefs.Precision[i]);
            var error = symbol - (new Complex(beliefs.WeightedMean[2 * i], beliefs.WeightedMean[(2 * i) + 1]) / total);
            nats[i % nats.Length] += Math.Log(total) + Energy(symbol) - (total * Energy(error));
        }

        return Array.ConvertAll(nats, sum => sum / format.Vectors / Math.Log(2));
    }

    private static double Energy(Complex value) => (value.Real * value.Real) + (value.Imaginary * value.Imaginary);
}
