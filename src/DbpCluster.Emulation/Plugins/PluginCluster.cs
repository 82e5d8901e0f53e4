using System.Runtime.CompilerServices;
using DbpCluster.Emulation.Formats;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Emulation.Plugins;

/// <summary>A cluster's side of a plug-in. It hands over that cluster's H and y, and nothing else of the frame.</summary>
internal class PluginCluster(PluginSetup plugin, Observation cluster) : PluginSide(plugin, cluster.Layout, cluster.Cluster)
{
    private readonly BlockArray _h = new(new("H", [cluster.Layout.Blocks, cluster.Antennas, cluster.Streams], IsComplex: true));
    private readonly float[] _noise = new float[cluster.Layout.Blocks];
    private BlockArray[]? _down;

    public Observation Cluster => cluster;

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

    public override void End(int round)
    {
        base.End(round);
        _down = null;
    }

    protected override BlockArray[]? Work() => PassOn(Ask());

    /// <summary>Calls the plug-in with fusion's message. In a sequential exchange it also gets the children's.</summary>
    protected PipeMessage Ask()
    {
        var hears = Plugin.Detector.Combine == DetectorRecord.Sequential && Up.Count > 0;
        var request = new PipeMessage(PipeMessage.Round)
        {
            Messages = [.. _down is null ? [] : new[] { _down }, .. hears ? Up : []],
            Below = hears ? [.. cluster.Topology!.Below(cluster.Cluster).Select(link => link.Cluster)] : null,
        };
        return Call(Round > 0 ? request : Beginning(request, Observe(out var given), [], given));
    }

    /// <summary>
    /// What goes on its link. Where messages are summed, a relay adds its own last, as the built-in detectors do.
    /// </summary>
    protected BlockArray[] PassOn(PipeMessage answer)
    {
        Up.Add(MessageOf(answer));
        return Adds ? SumOfUp() : Up[^1];
    }

    /// <summary>Takes H and, for a detector, y out of their lanes, and returns N0.</summary>
    [MethodImpl(Lanes.Kernel)]
    private float Observe(out BlockArray[] given)
    {
        cluster.Channel.Read(_h.Values);
        cluster.Noise.Read(_noise);
        BlockArray[] signals = Plugin.Detector.IsPrecoder ? [_h] : [_h, ByBlock("y", cluster.Received)];
        for (var block = 0; block < _noise.Length; block++)
        {
            // A plug-in gets one N0. In dbp detect each block has its own, so the block is scaled to the first one's.
            for (var i = 0; i < signals.Length && _noise[block] != _noise[0]; i++)
            {
                Scale(signals[i], block, (float)Math.Sqrt((double)_noise[0] / _noise[block]));
            }
        }

        given = [.. signals, Served(cluster.Serving, [cluster.Cluster])];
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
