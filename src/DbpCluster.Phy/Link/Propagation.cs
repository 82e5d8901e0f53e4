using System.Runtime.CompilerServices;
using DbpCluster.Phy.Channels;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Link;

/// <summary>The air and the receiver's thermal noise: y = Hx + n, equation (2) of Zhang et al. 2022.</summary>
/// <param name="model">Where H comes from.</param>
/// <param name="powers">Each user's mean received power.</param>
/// <param name="noise">The variance of n.</param>
/// <param name="believedNoise">The N0 that the detectors are given for it: see <see cref="SignalScale"/>.</param>
internal sealed class Propagation(ChannelModel model, double[] powers, double noise, float believedNoise) : ILinkStep
{
    private readonly float[] _amplitudes = Array.ConvertAll(powers, power => (float)Math.Sqrt(power));
    private readonly float _noiseAmplitude = (float)Math.Sqrt(noise);

    public float NoiseVariance => believedNoise;

    [MethodImpl(Kernel)]
    public void Apply(in LinkBatch batch, Observation cluster)
    {
        var (layout, random) = (cluster.Layout, batch.Draw.Random(Purpose.Noise));
        var channel = cluster.Channel.Complexes(batch.Group);
        model.Draw(batch.Draw, channel);
        LaneMatrix.ScaleColumns(channel, _amplitudes);
        for (var tile = batch.Group * layout.Depth; tile < (batch.Group + 1) * layout.Depth; tile++)
        {
            Span<ComplexLanes> received = cluster.Received.Complexes(tile), sent = batch.Symbols.Complexes(tile);
            random.Normals(batch.Draw.FirstAntenna, LinkBatch.Positions(layout.VectorsOf(tile), batch.FirstVector), received);
            for (var n = 0; n < received.Length; n++)
            {
                received[n] = LaneMatrix.Dot(sent, channel[(n * sent.Length)..]).Plus(received[n], Of(_noiseAmplitude));
            }
        }
    }
}
