using System.Runtime.CompilerServices;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Detection;

/// <summary>Turns an L-MMSE estimate into a belief without an inverse, by iterating equations (19) and (20) per user.</summary>
internal sealed class LargeSystemBelief(int users)
{
    private const int Iterations = 20;
    private readonly LaneBuffer<RealLanes> _precision = new(users);

    [MethodImpl(Kernel)]
    public void Prepare(ReadOnlySpan<RealLanes> energies, in ChannelFacts facts)
    {
        var precision = _precision.Span;
        precision.Clear();
        for (var iteration = 0; iteration <= Iterations; iteration++)
        {
            RealLanes interference = default;
            for (var k = 0; k < precision.Length; k++)
            {
                interference += energies[k] / (RealLanes.One + precision[k]);
            }

            var weight = RealLanes.One / MultiplyAdd(interference, Of(1f / facts.Antennas), facts.Noise);
            for (var k = 0; k < precision.Length; k++)
            {
                precision[k] = energies[k] * weight;
            }
        }
    }

    [MethodImpl(Kernel)]
    public void Apply(ReadOnlySpan<ComplexLanes> estimate, Span<RealLanes> precision, Span<ComplexLanes> weightedMean)
    {
        _precision.Span.CopyTo(precision);
        for (var k = 0; k < precision.Length; k++)
        {
            weightedMean[k] = estimate[k] * (RealLanes.One + precision[k]);
        }
    }
}
