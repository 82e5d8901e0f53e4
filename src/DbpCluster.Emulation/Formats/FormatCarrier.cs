using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Emulation.Formats;

/// <summary>Takes each message of an exchange in one process through the number format, as a link does.</summary>
/// <param name="views">The clusters.</param>
/// <param name="createCodec">Makes a codec for the batch.</param>
/// <param name="countClipped">Is told how many values of each message the format could not hold.</param>
internal sealed class FormatCarrier(
    IReadOnlyList<ClusterView> views, Func<MessageCodec> createCodec, Action<int>? countClipped = null)
{
    // What a codec has decoded stays valid only until its next message, so each sender has one for each of its messages.
    private readonly Dictionary<(int Sender, int Cluster), MessageCodec> _codecs = [];

    /// <inheritdoc cref="Carrier"/>
    public MessageArray[] Carry(int node, Phase phase, MessageArray[] message) => phase.Kind == PhaseKind.Scatter
        ? [.. message.SelectMany((array, cluster) => Cross(node, cluster, phase, [array]))]

        // All clusters get the same broadcast, so the first one's view stands for fusion's.
        : Cross(node, Math.Max(node, 0), phase, message);

    private MessageArray[] Cross(int sender, int cluster, Phase phase, MessageArray[] message)
    {
        var codec = _codecs.GetValueOrDefault((sender, cluster)) ?? (_codecs[(sender, cluster)] = createCodec());
        var payload = codec.Encode(message);
        countClipped?.Invoke(payload.Clipped);
        return codec.Unpack(payload.OnArrival, phase.Fields(views[cluster]));
    }
}
