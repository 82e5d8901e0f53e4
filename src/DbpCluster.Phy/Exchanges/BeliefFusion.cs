using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Exchanges;

/// <summary>The fusion rule, equations (13) to (15): the clusters' beliefs add. Between rounds, the totals go back down.</summary>
internal sealed class BeliefFusion(FusionSite site, int users) : FusionSide(site, users)
{
    public override void Accept(int round, int source, LaneArray[] message)
    {
        if (source == 0)
        {
            Result.Clear();
        }

        Result.Fuse(message);
    }

    public override LaneArray[] Complete(int round) => Result.Arrays;
}
