using System.Runtime.CompilerServices;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Link;

/// <summary>Replaces H by its L-MMSE estimate from K orthogonal pilots, and counts the estimate's error as noise.</summary>
/// <remarks>
/// The pilots leave the least-squares estimate an error of N0/K, and L-MMSE shrinks that estimate towards zero.
/// </remarks>
internal sealed class PilotEstimation(LinkLevels levels) : ILinkStep, IChannelEstimator
{
    private readonly RealLanes[] _gains = [.. levels.Powers.Select((_, user) => Of(GainOf(user, levels)))];
    private readonly float _errorAmplitude = levels.NoiseAmplitude / MathF.Sqrt(levels.Powers.Length);

    public float NoiseVariance { get; } = SumOfErrors(levels);

    public float NoiseAt(LinkLevels block) => SumOfErrors(block);

    public (float NoiseGain, float Power) EstimateOf(int block, int user, LinkLevels known)
    {
        var gain = GainOf(user, known);
        return (gain * gain / known.Powers.Length, (float)(gain * known.Powers[user]));
    }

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

        var gains = batch.Levels is null ? _gains : GainsOf(batch);
        for (var start = 0; start < channel.Length; start += gains.Length)
        {
            for (var user = 0; user < gains.Length; user++)
            {
                channel[start + user] *= gains[user];
            }
        }
    }

    private static RealLanes[] GainsOf(LinkBatch batch) =>
        [.. Enumerable.Range(0, batch.Draw.Users).Select(user => batch.PerLane(block => GainOf(user, block)))];

    private static double LeastSquaresError(LinkLevels known) => (known.Noise + known.FrontEndNoise) / known.Powers.Length;

    private static float GainOf(int user, LinkLevels known) =>
        (float)(known.Powers[user] / (known.Powers[user] + LeastSquaresError(known)));

    private static float SumOfErrors(LinkLevels known)
    {
        var error = LeastSquaresError(known);
        return (float)known.Powers.Sum(power => power * error / (power + error));
    }
}
