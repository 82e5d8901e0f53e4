using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Precoding;

namespace DbpCluster.Phy.Air;

/// <summary>Finds a precoder's W by precoding K unit vectors for each block of a batch.</summary>
internal sealed class PrecodedPilots
{
    private readonly FusionSite _site;
    private readonly InProcessExchange _run;
    private readonly LaneArray _samples;
    private readonly LaneArray _weights;
    private readonly float[] _byBlock;

    public PrecodedPilots(PilotedPrecoding exchange, FusionSite site)
    {
        var streams = exchange.Setup.Streams;
        var layout = new LaneLayout(site.Layout.Blocks * streams, streams);
        (_site, _run, _samples) = (site, exchange.CreatePilotRun(layout, site), new(layout, Field.Complex(site.Antennas)));
        _weights = new(site.Layout, Field.Complex(site.Antennas, streams).OncePerBlock());
        _byBlock = new float[layout.Vectors * _samples.Field.Columns];

        var unitVectors = new float[layout.Vectors * 2 * streams];
        for (var vector = 0; vector < layout.Vectors; vector++)
        {
            unitVectors[2 * ((vector * streams) + (vector % streams))] = 1;
        }

        ((IPrecoderAtFusion)_run.Fusion).Symbols!.Write(unitVectors, 2 * streams);
    }

    /// <summary>Takes the H that a cluster has precoded the batch with.</summary>
    public void Take(int cluster, LaneArray channel)
    {
        channel.Read(_byBlock);
        _run.Clusters[cluster].Channel.Write(_byBlock, channel.Field.Columns);
        _run.Clusters[cluster].Noise.All.Fill(_site.Noise.All[0]);
    }

    /// <summary>Returns each block's Wᵀ, as [stream][antenna]. It is valid until the next call.</summary>
    public LaneArray Precode()
    {
        _run.MoveTo(_site.Place.FirstVector, _site.Place.Frame);
        _run.RunPhases();
        foreach (var (cluster, side) in _run.ClusterSides.Index())
        {
            ((ITransmitter)side).Samples.CopyInto(_samples, _site.FirstAntennas[cluster]);
        }

        _samples.Read(_byBlock);
        _weights.Write(_byBlock, _weights.Field.Columns);
        return _weights;
    }
}
