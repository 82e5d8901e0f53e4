using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Precoding;

namespace DbpCluster.Phy.Air;

/// <summary>
/// A cluster's part in the <see cref="DesignedAir"/>: what the users hear of its samples, and with which gains.
/// </summary>
/// <param name="transmitter">It has precoded.</param>
/// <param name="trueChannel">The true H, or null if the precoder was designed for that.</param>
/// <param name="radiate">Fills in one group's Hᵀx.</param>
internal sealed class AirFromCluster(ITransmitter transmitter, LaneArray? trueChannel, Action<int, LaneArray> radiate)
    : IExchangeSide
{
    private readonly Observation _cluster = transmitter.Cluster;
    private readonly LaneArray _heard = new(transmitter.Cluster.Layout, Field.Complex(transmitter.Cluster.Streams));
    private readonly CrossGram _crossGram = new(transmitter.Cluster.Antennas, transmitter.Cluster.Streams);
    private LaneArray? _corrected;

    public void Accept(Phase phase, int source, MessageArray[] message) => throw new NotSupportedException();

    public MessageArray[] Answer(int round)
    {
        for (var group = 0; group < _cluster.Layout.Groups; group++)
        {
            radiate(group, _heard);
        }

        LaneArray[] message = transmitter switch
        {
            SymbolsPrecoding.AtCluster own => [_heard, ForTrueChannel(own.Gains, own.Precoder)],
            GramPrecoding.AtCluster own => [_heard, ForTrueChannel(own.Gram, precoder: null)],

            // Only fusion knows how its H was rounded, so it is sent the true one.
            _ => trueChannel is null ? [_heard] : [_heard, trueChannel],
        };
        return message;
    }

    /// <summary>HᴴĤ in place of ĤᴴĤ, or with the cluster's own precoder, HᵀW in place of ĤᵀW.</summary>
    private LaneArray ForTrueChannel(LaneArray forEstimate, LinearPrecoder? precoder)
    {
        if (trueChannel is null)
        {
            return forEstimate;
        }

        _corrected ??= new(_cluster.Layout, forEstimate.Field);
        for (var group = 0; group < _cluster.Layout.Groups; group++)
        {
            var crossGram = _crossGram.Of(trueChannel.Complexes(group), _cluster.Channel.Complexes(group));
            if (precoder is null)
            {
                crossGram.CopyTo(_corrected.Complexes(group));
            }
            else
            {
                precoder.Gains(group, crossGram, _corrected.Complexes(group));
            }
        }

        return _corrected;
    }
}
