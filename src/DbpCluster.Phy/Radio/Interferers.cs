using DbpCluster.Phy.Channels;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.FrontEnd;

namespace DbpCluster.Phy.Radio;

/// <summary>Senders in other cells. They have a channel of the same kind as the users', drawn apart from it.</summary>
internal sealed class Interferers
{
    private readonly DropSource _drops;
    private readonly FrameDrift _drift;
    private readonly float _nominalVariation;

    public Interferers(ChannelModel ofUsers, FrameGrid grid, PowerLevels users, FrontEndSettings settings, long usersSeed)
    {
        var (model, seed) = ofUsers.OfInterferers(users.Powers.Length, usersSeed);
        _drops = new(model, DataStream.Of(settings.Interferers), settings.InterferersAt(users), seed);
        _drift = FrameDrift.Of(model as ISlotStatistics, grid);
        _nominalVariation = _drift.NoiseAt(_drops.NominalLevels);
        Channel = Propagation.Through(model, _drops.NominalLevels, grid, _drift, pilots: false, seed);
    }

    public Propagation Channel { get; }

    /// <summary>The power by which their channel varies within a block. No one G describes that, so it is taken as white.</summary>
    public float VariationAt(ClusterView cluster, long frame) => _drift.Varies
        ? _drift.NoiseAt(_drops[frame].LevelsAt(cluster with { Streams = _drops.Streams.Count }, block: 0))
        : _nominalVariation;
}
