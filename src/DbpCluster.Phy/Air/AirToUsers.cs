using System.Runtime.CompilerServices;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Precoding;

namespace DbpCluster.Phy.Air;

/// <summary>Fusion's part in the <see cref="DesignedAir"/>: it sums the clusters' signals, and finds the gains HᵀW.</summary>
/// <param name="exchange">The precoder.</param>
/// <param name="precoding">Fusion's side of it, once it has precoded.</param>
/// <param name="site">Fusion's.</param>
/// <param name="users">Those who listen.</param>
/// <param name="isChannelExact">Whether the precoder was designed for the true H.</param>
internal sealed class AirToUsers(
    PrecodingExchange exchange, IPrecoderAtFusion precoding, FusionSite site, UserTerminals users, bool isChannelExact) : IFusionSide
{
    private readonly int _streams = exchange.Setup.Streams;

    // The power that the number format adds to a value, as a share of the value's own.
    private readonly float _roundingShare = exchange.Setup.QuantizationError * exchange.Setup.QuantizationError;

    private readonly LaneArray _heard = new(site.Layout, Field.Complex(exchange.Setup.Streams));
    private readonly CrossGram _crossGram = new(site.Antennas, exchange.Setup.Streams);
    private readonly LaneBuffer<ComplexLanes> _gains = new(exchange.Setup.Streams * exchange.Setup.Streams);
    private readonly LaneBuffer<RealLanes> _energies = new(exchange.Setup.Streams);

    // The power at each user of what the number format has added to the samples.
    private readonly LaneBuffer<RealLanes> _rounding = new(exchange.Setup.Streams);

    // The clusters' sum of HᵀW or of HᴴĤ, or the whole array's true H.
    private LaneArray? _perBlock = precoding is SamplesPrecoding.AtFusion central && !isChannelExact
        ? new(site.Layout, central.Channel.Field)
        : null;

    public Beliefs Result { get; } = new(site.Layout, exchange.Setup.Streams);

    public void Accept(Phase phase, int source, MessageArray[] message)
    {
        _heard.Add((LaneArray)message[0], isFirst: source == 0);
        if (phase.Kind == PhaseKind.Reduce)
        {
            _perBlock = (LaneArray)message[1];
        }
        else if (_perBlock is not null)
        {
            ((LaneArray)message[1]).CopyInto(_perBlock, site.FirstAntennas[source] * _streams);
        }
    }

    public MessageArray[] Answer(int round) => throw new NotSupportedException();

    public void End(int round)
    {
        for (var group = 0; group < site.Layout.Groups; group++)
        {
            if (precoding is CentralPrecoder central)
            {
                var crossGram =
                    central is SamplesPrecoding.AtFusion samples ? AfterSamples(samples, group) : AfterGram(central, group);
                central.Precoder.Gains(group, crossGram, _gains.Span);
            }

            var gains = precoding is CentralPrecoder ? _gains.Span : _perBlock!.Complexes(group);
            users.Receive(group, _heard, gains, _rounding.Span, Result);
        }

        Result.DiscardUnusable();
    }

    /// <summary>Returns HᴴĤ, and sets the rounding. That of z's entry j reaches user k through (HᴴĤ)ₖⱼ.</summary>
    [MethodImpl(Lanes.Kernel)]
    private ReadOnlySpan<ComplexLanes> AfterGram(CentralPrecoder central, int group)
    {
        var crossGram = _perBlock!.Complexes(group);
        for (var j = 0; j < _streams; j++)
        {
            _energies.Span[j] = LaneMatrix.Energy(central.Precoder.MatrixOf(group).Slice(j * _streams, _streams));
        }

        for (var k = 0; k < _streams; k++)
        {
            RealLanes power = default;
            for (var j = 0; j < _streams; j++)
            {
                power += crossGram[(k * _streams) + j].Energy * _energies.Span[j];
            }

            _rounding.Span[k] = power * _roundingShare;
        }

        return crossGram;
    }

    /// <summary>Returns HᴴĤ, and sets the rounding. That of x is white, with each antenna's mean power behind it.</summary>
    private ReadOnlySpan<ComplexLanes> AfterSamples(SamplesPrecoding.AtFusion central, int group)
    {
        if (_perBlock is null)
        {
            return central.Gram.Complexes(group);
        }

        LaneMatrix.ColumnEnergies(_perBlock.Complexes(group), _rounding.Span);
        foreach (ref var power in _rounding.Span)
        {
            power *= _roundingShare * exchange.PowerOf(site.Antennas) / site.Antennas;
        }

        return _crossGram.Of(_perBlock.Complexes(group), central.Channel.Complexes(group));
    }
}
