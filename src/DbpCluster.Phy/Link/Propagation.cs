using System.Runtime.CompilerServices;
using DbpCluster.Phy.Channels;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Link;

/// <summary>The air and the receiver's thermal noise: y = Hx + n, equation (2) of Zhang et al. 2022.</summary>
internal sealed class Propagation(FlatChannel model, LinkLevels levels) : IPropagation
{
    private const int RowsAtOnce = 20;

    public float NoiseVariance => ThermalNoise;

    public float ThermalNoise => levels.BelievedNoise;

    public float Variation => 0;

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
        for (var first = 0; batch.Symbols is not null && first < cluster.Antennas; first += RowsAtOnce)
        {
            for (var tile = batch.Group * layout.Depth; tile < (batch.Group + 1) * layout.Depth; tile++)
            {
                var received = cluster.Received.Complexes(tile).Slice(first, Math.Min(RowsAtOnce, cluster.Antennas - first));
                LaneMatrix.Times(channel[(first * cluster.Users)..], batch.Symbols.Complexes(tile), received);
                if (levels.Noise > 0)
                {
                    var positions = LinkBatch.Positions(layout.VectorsOf(tile), batch.FirstVector);
                    random.Normals(batch.Draw.FirstAntenna + first, positions, normals[..received.Length]);
                    LaneMatrix.AddScaled(normals, Of(levels.NoiseAmplitude), received);
                }
            }
        }
    }

    public void Radiate(in LinkBatch batch, Observation cluster, LaneArray heard) => cluster.Radiate(batch.Group, heard);

    [MethodImpl(Kernel)]
    public void AddNoise(in LinkBatch batch, LaneLayout layout, LaneArray heard)
    {
        var random = batch.Draw.Random(Purpose.Noise);
        Span<ComplexLanes> normals = stackalloc ComplexLanes[heard.Field.Series];
        for (var tile = batch.Group * layout.Depth; tile < (batch.Group + 1) * layout.Depth; tile++)
        {
            random.Normals(batch.Draw.FirstAntenna, LinkBatch.Positions(layout.VectorsOf(tile), batch.FirstVector), normals);
            LaneMatrix.AddScaled(normals, Of(levels.NoiseAmplitude), heard.Complexes(tile));
        }
    }
}
