using System.Runtime.CompilerServices;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Radio;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Air;

/// <summary>The users of a downlink. Each knows its gains and the covariance of the rest, and forms beliefs from them.</summary>
/// <param name="radio">Gives their thermal noise.</param>
/// <param name="noiseAt">The variance of the noise at the antenna of a stream, given the streams' powers.</param>
/// <param name="layers">Each user's antennas, and its streams.</param>
/// <param name="groupOf">The present batch's group of that number, at the whole array.</param>
internal sealed class UserTerminals(
    SimulatedRadio radio, Func<int, PowerLevels, float> noiseAt, int layers, Func<int, BlockGroup> groupOf)
{
    private readonly HermitianInverse _inverter = new(layers);
    private readonly LaneBuffer<ComplexLanes> _covariance = new(layers * layers);
    private readonly LaneBuffer<ComplexLanes> _inverse = new(layers * layers);
    private readonly LaneBuffer<RealLanes> _noise = new(layers);
    private readonly LaneBuffer<ComplexLanes> _gain = new(layers);
    private readonly LaneBuffer<ComplexLanes> _filter = new(layers);

    public int Layers => layers;

    /// <summary>
    /// For one group, each stream's unbiased L-MMSE belief from its user's antennas: 1/γ = gᴴR⁻¹g and z/γ = gᴴR⁻¹y. Here g is
    /// its gain at those antennas, and R the covariance of the noise, the other streams and the rounding.
    /// </summary>
    /// <param name="index">The group's number.</param>
    /// <param name="heard">Hᵀx, to which it adds the noise.</param>
    /// <param name="gains">HᵀW.</param>
    /// <param name="rounding">The power at each antenna of what the number format has added to the samples.</param>
    /// <param name="beliefs">Takes the result.</param>
    [MethodImpl(Kernel)]
    public void Receive(
        int index, LaneArray heard, ReadOnlySpan<ComplexLanes> gains, ReadOnlySpan<RealLanes> rounding, Beliefs beliefs)
    {
        var (group, streams) = (groupOf(index), rounding.Length);
        radio.UserChannel.AddNoise(group, heard);

        // The powers count only where H varies within a block. That is in a slot, whose lanes all have the same.
        var levels = group.Levels?[0] ?? radio.Levels;
        for (var k = 0; k < streams; k++)
        {
            var first = k / layers * layers;
            for (var own = first; own < first + layers; own++)
            {
                _noise.Span[own - first] = Of(noiseAt(own, levels)) + rounding[own];
            }

            var precision = DesignFilter(gains.Slice(first * streams, layers * streams), k);
            for (var tile = group.FirstTile; tile < group.EndTile; tile++)
            {
                beliefs.Precision.Reals(tile)[k] = precision;
                beliefs.WeightedMean.Complexes(tile)[k] = LaneMatrix.Dot(_filter.Span, heard.Complexes(tile)[first..]);
            }
        }
    }

    /// <summary>From a user's rows of HᵀW, leaves gᴴR⁻¹ of one stream in <see cref="_filter"/>, and returns gᴴR⁻¹g.</summary>
    [MethodImpl(Kernel)]
    private RealLanes DesignFilter(ReadOnlySpan<ComplexLanes> rows, int stream)
    {
        var streams = rows.Length / layers;
        for (var i = 0; i < layers; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                ComplexLanes sum = default;
                for (var other = 0; other < streams; other++)
                {
                    sum = other == stream ? sum : sum.PlusConjugate(rows[(j * streams) + other], rows[(i * streams) + other]);
                }

                _covariance.Span[(i * layers) + j] = sum;
            }

            _gain.Span[i] = rows[(i * streams) + stream];
            _noise.Span[i] = Max(_noise.Span[i], _covariance.Span[(i * layers) + i].Re * HermitianInverse.LeastLoading);
        }

        _inverter.Invert(_covariance.Span, _noise.Span, _inverse.Span);
        LaneMatrix.Times(_inverse.Span, _gain.Span, _filter.Span);
        LaneMatrix.Conjugate(_filter.Span, _filter.Span);
        return LaneMatrix.Dot(_filter.Span, _gain.Span).Re;
    }
}
