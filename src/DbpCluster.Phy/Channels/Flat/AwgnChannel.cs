using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Channels.Flat;

/// <summary>All ones: for checks against the textbook.</summary>
internal sealed class AwgnChannel : FlatChannel
{
    public static ChannelKind Kind { get; } = new("awgn", _ => new AwgnChannel()) { Fades = false, OnlyUsers = 1 };

    public override void Draw(in ChannelDraw draw, Span<ComplexLanes> rows) =>
        rows.Fill(new ComplexLanes(RealLanes.One, default));
}
