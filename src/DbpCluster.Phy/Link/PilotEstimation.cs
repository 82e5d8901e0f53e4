using System.Runtime.CompilerServices;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Link;

/// <summary>Replaces H by its L-MMSE estimate from K orthogonal pilots, and counts the estimate's error as noise.</summary>
/// <remarks>
/// The pilots leave the least-squares estimate an error of N0/K, and L-MMSE shrinks that estimate towards zero.
/// </remarks>
internal sealed class PilotEstimation : ILinkStep, IChannelEstimator
{
    private readonly double[] _powers;
    private readonly float[] _gains;
    private readonly float _errorAmplitude;

    public PilotEstimation(LinkLevels levels)
    {
        _powers = levels.Powers;
        var error = (levels.Noise + levels.FrontEndNoise) / _powers.Length;
        _gains = Array.ConvertAll(_powers, power => (float)(power / (power + error)));
        _errorAmplitude = levels.NoiseAmplitude / MathF.Sqrt(_powers.Length);
        NoiseVariance = (float)_powers.Sum(power => power * error / (power + error));
    }

    public float NoiseVariance { get; }

    public (float NoiseGain, float Power) EstimateOf(int block, int user) =>
        (_gains[user] * _gains[user] / _powers.Length, (float)(_gains[user] * _powers[user]));

    // Despreading orthogonal pilots is a unitary map, so their noise is drawn where it lands: on H's entries.
    [MethodImpl(Kernel)]
    public void Apply(in LinkBatch batch, Observation cluster)
    {
        var (draw, random) = (batch.Draw, batch.Draw.Random(Purpose.PilotNoise));
        var channel = cluster.Channel.Complexes(batch.Group);
        Span<ComplexLanes> errors = stackalloc ComplexLanes[draw.Users];
        if (cluster.KeepsTrueChannel)
        {
            channel.CopyTo(cluster.TrueChannel.Complexes(batch.Group));
        }

        for (var start = 0; start < channel.Length; start += errors.Length)
        {
            random.Normals((draw.FirstAntenna * draw.Users) + start, draw.Blocks, errors);
            LaneMatrix.AddScaled(errors, Of(_errorAmplitude), channel.Slice(start, errors.Length));
        }

        LaneMatrix.ScaleColumns(channel, _gains);
    }
}
