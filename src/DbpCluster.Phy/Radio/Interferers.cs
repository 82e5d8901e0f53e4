using DbpCluster.Phy.Channels;
using DbpCluster.Phy.Channels.Selective;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.FrontEnd;

namespace DbpCluster.Phy.Radio;

/// <summary>Senders in other cells. They have a channel of the same kind as the users', drawn apart from it.</summary>
internal sealed class Interferers
{
    private readonly DropSource _drops;
    private readonly FrameDrift _drift;
    private readonly bool _isVariationWhite;

    public Interferers(ChannelModel ofUsers, FrameGrid grid, PowerLevels users, FrontEndSettings settings, long usersSeed)
    {
        var (model, seed) = ofUsers.OfInterferers(users.Powers.Length, usersSeed);
        _drops = new(model, DataStream.Of(settings.Interferers), settings.InterferersAt(users), seed);
        _drift = FrameDrift.Of(model as ISlotStatistics, grid);
        _isVariationWhite = _drift.Varies && ofUsers is not SelectiveChannel { Column: not null };
        Channel = Propagation.Through(model, _drops.NominalLevels, grid, _drift, pilots: false, seed);
    }

    public Propagation Channel { get; }

    /// <summary>The power by which their channel varies within a block. No one G describes that, so it is taken as white.</summary>
    /// <remarks>It is 0 at a panel, whose modes allow for it.</remarks>
    public float VariationAt(ClusterView cluster, long frame) => _isVariationWhite
        ? _drift.NoiseAt(_drops[frame].LevelsAt(cluster with { Streams = _drops.Streams.Count }, block: 0))
        : 0;
}
