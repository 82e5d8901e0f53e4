using System.Runtime.CompilerServices;
using DbpCluster.Phy.Channels;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Link;

/// <summary>The air and the receiver's thermal noise: y = Hx + n, equation (2) of Zhang et al. 2022.</summary>
internal sealed class Propagation(FlatChannel model, LinkLevels levels) : ILinkStep
{
    private const int RowsAtOnce = 20;

    public float NoiseVariance => levels.BelievedNoise;

    [MethodImpl(Kernel)]
    public void Apply(in LinkBatch batch, Observation cluster)
    {
        var (layout, random) = (cluster.Layout, batch.Draw.Random(Purpose.Noise));
        var channel = cluster.Channel.Complexes(batch.Group);
        Span<ComplexLanes> normals = stackalloc ComplexLanes[RowsAtOnce];
        model.Draw(batch.Draw, channel);
        if (levels.Amplitudes.AsSpan().ContainsAnyExcept(1))
        {
            LaneMatrix.ScaleColumns(channel, levels.Amplitudes);
        }

        // All tiles visit a few rows of H while those are in the first-level cache.
        for (var first = 0; first < cluster.Antennas; first += RowsAtOnce)
        {
            var samples = normals[..Math.Min(RowsAtOnce, cluster.Antennas - first)];
            for (var tile = batch.Group * layout.Depth; tile < (batch.Group + 1) * layout.Depth; tile++)
            {
                var received = cluster.Received.Complexes(tile).Slice(first, samples.Length);
                LaneMatrix.Times(channel[(first * cluster.Users)..], batch.Symbols.Complexes(tile), received);
                random.Normals(
                    batch.Draw.FirstAntenna + first, LinkBatch.Positions(layout.VectorsOf(tile), batch.FirstVector), samples);
                for (var n = 0; n < received.Length; n++)
                {
                    received[n] = received[n].Plus(samples[n], Of(levels.NoiseAmplitude));
                }
            }
        }
    }
}
