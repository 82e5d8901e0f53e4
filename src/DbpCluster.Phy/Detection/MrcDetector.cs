using System.Runtime.CompilerServices;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Detection;

/// <summary>The matched filter, with the other users' interference in its variance.</summary>
internal sealed class MrcDetector(int users) : GramDetector(users)
{
    private readonly LaneBuffer<RealLanes> _weights = new(users);

    [MethodImpl(Kernel)]
    public override void Prepare(in ChannelFacts facts)
    {
        var weights = _weights.Span;
        for (var k = 0; k < Users; k++)
        {
            var row = Gram.Slice(k * Users, Users);
            var disturbance = facts.Noise * Energy(k);
            for (var j = 0; j < row.Length; j++)
            {
                disturbance += j == k ? default : row[j].Energy;
            }

            weights[k] = Energy(k) / Max(disturbance, Of(Tiny));
        }
    }

    [MethodImpl(Kernel)]
    public override void Detect(ReadOnlySpan<ComplexLanes> matched, Span<RealLanes> precision, Span<ComplexLanes> weightedMean)
    {
        var weights = _weights.Span;
        for (var k = 0; k < weights.Length; k++)
        {
            precision[k] = weights[k] * Energy(k);
            weightedMean[k] = matched[k] * weights[k];
        }
    }
}
