using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Exchanges;

/// <summary>Both halves of an exchange with nothing between them: a whole decentralized detector as one call.</summary>
internal sealed class InProcessExchange
{
    private readonly int _rounds;
    private readonly LaneArray[][] _ups;
    private readonly IClusterHalf[] _halves;
    private readonly FusionHalf _fusion;

    public InProcessExchange(Exchange exchange, LaneLayout layout, IReadOnlyList<int> clusters)
    {
        Clusters = [.. clusters.Select(antennas => new Observation(layout, antennas, exchange.Setup.Users))];
        _rounds = exchange.Rounds;
        _ups = new LaneArray[clusters.Count][];
        _halves = [.. Clusters.Select(exchange.CreateClusterHalf)];
        _fusion = exchange.CreateFusionHalf(new FusionSite(layout, clusters, Clusters[0].Noise));
    }

    /// <summary>The input, for the caller to fill.</summary>
    public IReadOnlyList<Observation> Clusters { get; }

    /// <summary>The fused beliefs, valid until the next call.</summary>
    public Beliefs Run()
    {
        LaneArray[] down = [];
        for (var round = 0; round < _rounds; round++)
        {
            // Every cluster reads fusion's last message before fusion overwrites it.
            for (var cluster = 0; cluster < _halves.Length; cluster++)
            {
                _ups[cluster] = _halves[cluster].Work(round, down);
            }

            for (var cluster = 0; cluster < _halves.Length; cluster++)
            {
                _fusion.Accept(round, cluster, _ups[cluster]);
            }

            down = _fusion.Complete(round);
        }

        _fusion.Result.DiscardUnusable();
        return _fusion.Result;
    }
}
