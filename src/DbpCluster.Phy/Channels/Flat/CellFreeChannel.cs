using System.Collections.Concurrent;
using System.Numerics;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace DbpCluster.Phy.Channels.Flat;

/// <summary>Correlated Rayleigh fading between each user and each site of a network. Each array lies along y.</summary>
internal sealed class CellFreeChannel : FlatChannel
{
    private readonly LocalScattering _scattering;

    // A square root of each link's covariance, by the cluster's first antenna.
    private readonly RecentFrames<ConcurrentDictionary<int, ColumnFilters>> _roots;

    public CellFreeChannel(Network network)
    {
        (Network, Rms) = (network, Math.Pow(10, network.Area.TypicalGainDb(network.Clusters.Count) / 20));
        _scattering = new(network.Clusters.Sizes.Max(), network.Area.SpreadDegrees);
        _roots = new(network.FramesKept, _ => []);
    }

    public override Network Network { get; }

    public override double Rms { get; }

    public override bool IsPerBlock => false;

    public override bool HasCorrelation => true;

    public override bool HasGainsAt(ClusterView cluster) => true;

    public override double[] GainsAt(ClusterView cluster, long seed, long frame, int block) =>
        Array.ConvertAll(Network[frame].Gains[Network.Clusters.ClusterAt(cluster.FirstAntenna)], gain => gain / (Rms * Rms));

    public override Matrix<Complex> CorrelationAt(ClusterView cluster, long frame, int stream)
    {
        var (drop, site) = (Network[frame], Network.Clusters.ClusterAt(cluster.FirstAntenna));
        return OfLine(_scattering.At(Network.Area.Offset(drop.Sites[site], drop.Users[stream]).Phase, cluster.Antennas));
    }

    public override void Draw(in ChannelDraw draw, Span<ComplexLanes> rows)
    {
        draw.Normals(Purpose.Channel, rows);
        _roots[draw.Frame].GetOrAdd(
            draw.FirstAntenna, static (first, at) => at.Model.RootsAt(new(first, at.Antennas, at.Draw.Users), at.Draw),
            (Model: this, Antennas: rows.Length / draw.Users, Draw: draw)).Apply(rows);
    }

    private ColumnFilters RootsAt(ClusterView cluster, ChannelDraw draw) => new(
    [
        .. GainsAt(cluster, draw.Seed, draw.Frame, block: 0)
            .Select((gain, stream) => CorrelationAt(cluster, draw.Frame, stream).Cholesky().Factor * Math.Sqrt(gain)),
    ]);
}
