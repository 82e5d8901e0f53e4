using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Precoding;

namespace DbpCluster.Phy.Air;

/// <summary>The downlink's air. After precoding, the emulator sums the clusters' signals at each user.</summary>
/// <remarks>
/// Each cluster's node sends its term of Hᵀx, and enough of its true H for the users to know their gains. Fusion's node stands in
/// for the users. These messages follow the links, but are no part of the interconnect: they are exact, are never slowed, and
/// are counted apart.
/// </remarks>
internal abstract class AirStage
{
    /// <summary>The one movement of its data.</summary>
    public abstract Phase Phase { get; }

    /// <param name="exchange">The precoder.</param>
    /// <param name="knowsChannel">Whether clusters hold the true H, and not an estimate or an earlier one.</param>
    public static AirStage Of(PrecodingExchange exchange, bool knowsChannel) => exchange is PilotedPrecoding piloted
        ? new PilotAir(piloted, knowsChannel)
        : new DesignedAir(exchange, knowsChannel);

    /// <param name="transmitter">The cluster's side of the exchange, once it has precoded.</param>
    /// <param name="trueChannel">Its true H.</param>
    /// <param name="radiate">Takes a group's number and fills in that group's Hᵀx.</param>
    public abstract IExchangeSide CreateClusterSide(
        ITransmitter transmitter, LaneArray trueChannel, Action<int, LaneArray> radiate);

    /// <param name="source">Fusion's side of the exchange, once it has precoded.</param>
    /// <param name="site">Fusion's.</param>
    /// <param name="users">Those who listen.</param>
    public abstract IFusionSide CreateFusionSide(IPrecoderAtFusion source, FusionSite site, UserTerminals users);
}
