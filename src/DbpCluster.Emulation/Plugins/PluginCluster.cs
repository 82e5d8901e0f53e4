using System.Runtime.CompilerServices;
using DbpCluster.Emulation.Formats;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Emulation.Plugins;

/// <summary>A cluster's side of a plug-in. It hands over that cluster's H and y, and nothing else of the frame.</summary>
internal sealed class PluginCluster(PluginExchange exchange, Observation cluster)
    : PluginSide(exchange, cluster.Layout, cluster.Cluster)
{
    private readonly BlockArray _h = new(new("H", [cluster.Layout.Blocks, cluster.Antennas, cluster.Streams], IsComplex: true));
    private readonly BlockArray _y = new(
        new("y", [cluster.Layout.Blocks, cluster.Antennas, cluster.Layout.Coherence], IsComplex: true));
    private readonly float[] _noise = new float[cluster.Layout.Blocks];
    private BlockArray[] _down = [];

    protected override BatchPlace Place => cluster.Place;

    protected override LaneArray[]? Feedback => cluster.Feedback;

    public override void Accept(Phase phase, int source, MessageArray[] message)
    {
        if (phase.IsTowardsFusion)
        {
            base.Accept(phase, source, message);
        }
        else
        {
            _down = (BlockArray[])message;
        }
    }

    // A relay adds its own message last, as the built-in detectors do.
    protected override BlockArray[] Work()
    {
        Up.Add(MessageOf(
            Round == 0 ? Begin(Observe(), [], [_h, _y, Served(cluster.Serving, [cluster.Cluster])], []) : Continue([_down])));
        return SumOfUp();
    }

    /// <summary>Takes H and y out of their lanes, and returns N0.</summary>
    [MethodImpl(Lanes.Kernel)]
    private float Observe()
    {
        cluster.Channel.Read(_h.Values);
        ReadByBlock<long>(cluster.Received, _y);
        cluster.Noise.Read(_noise);
        for (var block = 0; block < _noise.Length; block++)
        {
            // A plug-in gets one N0. In dbp detect each block has its own, so the block is scaled to the first one's.
            if (_noise[block] != _noise[0])
            {
                var gain = (float)Math.Sqrt((double)_noise[0] / _noise[block]);
                Scale(_h, block, gain);
                Scale(_y, block, gain);
            }
        }

        return _noise[0];
    }

    private void Scale(BlockArray array, int block, float gain)
    {
        var length = array.Values.Length / _noise.Length;
        foreach (ref var value in array.Values.AsSpan(block * length, length))
        {
            value *= gain;
        }
    }
}
