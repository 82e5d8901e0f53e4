using DbpCluster.Phy.Channels;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.FrontEnd;

namespace DbpCluster.Phy.Radio;

/// <summary>Senders in other cells. They have a channel of the same kind as the users', drawn apart from it.</summary>
internal sealed class Interferers
{
    private readonly ChannelModel _model;
    private readonly PowerLevels _levels;
    private readonly FrameDrift _drift;
    private readonly long _seed;

    public Interferers(ChannelModel ofUsers, FrameGrid grid, PowerLevels users, FrontEndSettings settings, long seed)
    {
        (_model, _seed) = ofUsers.OfInterferers(users.Powers.Length, seed);
        (_levels, _drift) = (settings.InterferersAt(users), FrameDrift.Of(_model as ISlotStatistics, grid));
        Channel = Propagation.Through(_model, _levels, grid, _drift, pilots: false, _seed);
    }

    public Propagation Channel { get; }

    /// <summary>The power by which their channel varies within a block. No one G describes that, so it is taken as white.</summary>
    public float VariationAt(ClusterView cluster, long frame)
    {
        var view = cluster with { Streams = _levels.Powers.Length };
        var hasGains = _drift.Variation > 0 && _model.HasGainsAt(view);
        return _drift.NoiseAt(hasGains ? _levels.Times(_model.GainsAt(view, _seed, frame, block: 0)) : _levels);
    }
}
