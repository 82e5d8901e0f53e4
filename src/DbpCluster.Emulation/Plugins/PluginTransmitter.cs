using System.Runtime.CompilerServices;
using DbpCluster.Emulation.Formats;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Precoding;

namespace DbpCluster.Emulation.Plugins;

/// <summary>A cluster's side of a plug-in's precoder. It goes on until the plug-in transmits.</summary>
internal sealed class PluginTransmitter(PluginSetup plugin, Observation cluster) : PluginCluster(plugin, cluster), ITransmitter
{
    private readonly int[] _shape = [cluster.Layout.Blocks, cluster.Antennas, cluster.Layout.Coherence];
    private readonly float[] _byVector = new float[2 * cluster.Layout.Vectors * cluster.Antennas];

    public LaneArray Samples { get; } = new(cluster.Layout, Field.Complex(cluster.Antennas));

    protected override BlockArray[]? Work()
    {
        var (haveChildrenTransmitted, answer) = (HaveTransmitted(Cluster.Topology!), Ask());
        if (answer.Kind == PipeMessage.Result ? Up.Count > 0 : haveChildrenTransmitted)
        {
            throw Failure(PluginFailedException.NotAllTransmit);
        }

        if (answer.Kind != PipeMessage.Result)
        {
            return PassOn(answer);
        }

        Take(answer.Messages[0][0]);
        return null;
    }

    [MethodImpl(Lanes.Kernel)]
    private void Take(BlockArray x)
    {
        if (!x.Head.Shape.AsSpan().SequenceEqual(_shape))
        {
            throw WrongShape(x, "be", _shape, "(blocks, antennas, vectors)");
        }

        RequireNumbers(x);
        var (antennas, vectors, values) = (_shape[1], _shape[2], x.Values);
        for (int row = 0, at = 0; row < _shape[0] * antennas; row++)
        {
            var to = 2 * ((row / antennas * vectors * antennas) + (row % antennas));
            for (var vector = 0; vector < vectors; vector++, to += 2 * antennas, at += 2)
            {
                (_byVector[to], _byVector[to + 1]) = (values[at], values[at + 1]);
            }
        }

        Samples.Write(_byVector, 2 * antennas);
    }
}
