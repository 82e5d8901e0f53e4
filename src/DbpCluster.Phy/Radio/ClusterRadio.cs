using DbpCluster.Phy.Drops;
using DbpCluster.Phy.FrontEnd;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Radio;

/// <summary>The radio at one cluster's antennas, for batches of one layout. It is for one thread at a time.</summary>
internal sealed class ClusterRadio
{
    private readonly SimulatedRadio _radio;
    private readonly Reception _reception;
    private readonly Impairments? _impairments;
    private readonly LaneArray? _keptChannel;
    private (Reception Unused, LaneArray Channel)? _forConverters;

    /// <param name="radio">The whole radio.</param>
    /// <param name="reception">Takes what the cluster hears.</param>
    /// <param name="layout">A batch.</param>
    /// <param name="transmits">Whether the cluster will also send, which needs the true H.</param>
    public ClusterRadio(SimulatedRadio radio, Reception reception, LaneLayout layout, bool transmits)
    {
        (_radio, _reception) = (radio, reception);
        _impairments = radio.Settings.IsIdeal ? null : new(radio, layout, reception.Samples.Field.Series);
        var needsTruth = transmits || radio.Settings.AdcBits is not null;
        _keptChannel = !radio.GivesTrueChannel && needsTruth ? new(layout, reception.Channel.Field) : null;
    }

    /// <summary>Each block's true mean H. With perfect, fresh CSI, that is the array which the cluster was given.</summary>
    public LaneArray TrueChannel => _keptChannel ?? _reception.Channel;

    /// <summary>Fills the reception for one group. Without symbols, only pilots are sent.</summary>
    /// <returns>What to dispose once the front end has read the reception.</returns>
    public IDisposable? Receive(in BlockGroup group, LaneArray? symbols)
    {
        var lent = _radio.UserChannel.Receive(group, symbols, _reception, _keptChannel);
        _impairments?.Apply(group, _reception, TrueChannel, hasData: symbols is not null);
        return lent;
    }

    /// <summary>For a front end at fusion: adds all to the reception that no link carries, and leaves y and the pilots.</summary>
    public void Describe(in BlockGroup group)
    {
        if (_radio.Settings.AdcBits is not null)
        {
            var (unused, channel) = _forConverters ??= (
                new(new(group.Layout, group.Cluster.Antennas, group.Cluster.Streams), new(), pilots: false, new()),
                new(group.Layout, _reception.Channel.Field));
            _radio.UserChannel.Receive(group, symbols: null, unused, channel)?.Dispose();
        }

        _impairments?.Apply(group, _reception, _forConverters?.Channel ?? TrueChannel, hasData: false);
    }
}
