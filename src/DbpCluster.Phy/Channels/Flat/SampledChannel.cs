using System.Runtime.InteropServices;
using DbpCluster.Phy.Channels.Stored;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Channels.Flat;

/// <summary>A stored channel without subcarriers. Each coherence block is one draw of the walk.</summary>
internal sealed class SampledChannel(SampleWalk walk) : FlatChannel
{
    public override double Rms => walk.Rms;

    public override bool HasGainsAt(ClusterView cluster) => walk.HasGainsAt(cluster);

    public override double[] GainsAt(ClusterView cluster, long seed, long frame, int block) =>
        walk.GainsAt(cluster, seed, frame, block);

    public override (ChannelModel Model, long Seed) OfInterferers(int streams, long seed) =>
        (new SampledChannel(walk.Beside(streams)), seed);

    public override void Draw(in ChannelDraw draw, Span<ComplexLanes> rows)
    {
        var values = MemoryMarshal.Cast<ComplexLanes, float>(rows);
        Span<float> entries = stackalloc float[2 * (rows.Length / draw.Users)];
        Span<StoredStream> users = stackalloc StoredStream[draw.Users];
        for (var lane = 0; lane < Lanes.Count; lane++)
        {
            walk.Choose(draw.Seed, draw.Frame, (int)draw.Blocks[lane], users);
            for (var k = 0; k < users.Length; k++)
            {
                var column = (users[k].Sample * walk.Stored.Users) + users[k].Column;
                var scale = (float)(walk.Stored.Amplitudes.Span[column] * Math.Sqrt(users[k].Gain));
                walk.Stored.CopyColumn(column, draw.FirstAntenna, entries);
                for (int entry = k, source = 0; entry < rows.Length; entry += users.Length, source += 2)
                {
                    values[(2 * entry * Lanes.Count) + lane] = entries[source] * scale;
                    values[(((2 * entry) + 1) * Lanes.Count) + lane] = entries[source + 1] * scale;
                }
            }
        }
    }
}
