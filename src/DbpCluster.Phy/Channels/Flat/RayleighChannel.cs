using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Channels.Flat;

/// <summary>Independent CN(0, 1) entries.</summary>
internal sealed class RayleighChannel : FlatChannel
{
    public static ChannelKind Kind { get; } = new("rayleigh", _ => new RayleighChannel());

    public override void Draw(in ChannelDraw draw, Span<ComplexLanes> rows) => draw.Normals(Purpose.Channel, rows);
}
