using System.Runtime.CompilerServices;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Link;

/// <summary>Replaces H by its L-MMSE estimate from K orthogonal pilots, and counts the estimate's error as noise.</summary>
/// <remarks>
/// The pilots leave the least-squares estimate an error of N0/K, and L-MMSE shrinks that estimate towards zero.
/// </remarks>
/// <param name="powers">Each user's mean received power.</param>
/// <param name="noise">N0.</param>
internal sealed class PilotEstimation(double[] powers, double noise) : ILinkStep
{
    private readonly float[] _gains = Array.ConvertAll(powers, power => (float)(power / (power + (noise / powers.Length))));
    private readonly float _errorAmplitude = (float)Math.Sqrt(noise) / MathF.Sqrt(powers.Length);

    public float NoiseVariance { get; } =
        (float)powers.Sum(power => power * (noise / powers.Length) / (power + (noise / powers.Length)));

    // Despreading orthogonal pilots is a unitary map, so their noise is drawn where it lands: on H's entries.
    [MethodImpl(Kernel)]
    public void Apply(in LinkBatch batch, Observation cluster)
    {
        var (draw, random) = (batch.Draw, batch.Draw.Random(Purpose.PilotNoise));
        var channel = cluster.Channel.Complexes(batch.Group);
        Span<ComplexLanes> errors = stackalloc ComplexLanes[draw.Users];
        for (var start = 0; start < channel.Length; start += errors.Length)
        {
            random.Normals((draw.FirstAntenna * draw.Users) + start, draw.Blocks, errors);
            for (var k = 0; k < errors.Length; k++)
            {
                channel[start + k] = channel[start + k].Plus(errors[k], Of(_errorAmplitude));
            }
        }

        LaneMatrix.ScaleColumns(channel, _gains);
    }
}
