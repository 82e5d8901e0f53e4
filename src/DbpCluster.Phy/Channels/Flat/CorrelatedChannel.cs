using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Catalogues;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Numerics;
using MathNet.Numerics.LinearAlgebra;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Channels.Flat;

/// <summary>Rayleigh fading with the correlation ρ^distance between antennas, along the whole array.</summary>
/// <remarks>That is a first-order autoregression, so a cluster runs it from antenna 0 and keeps its own rows.</remarks>
internal sealed class CorrelatedChannel(double rho) : FlatChannel
{
    public static readonly RealOption Rho =
        new("rho", 0, 1, "Of the models correlated and tdl: the correlation between neighbouring antennas.");

    public static ChannelKind Kind { get; } = new(
        "correlated", setup => new CorrelatedChannel(setup.Options.Get(Rho)), Rho.Is(0.5))
    {
        Independence = (options, _) => (1 - Math.Pow(options.Get(Rho), 2)) / (1 + Math.Pow(options.Get(Rho), 2)),
    };

    public override bool HasCorrelation => true;

    public override Matrix<Complex> CorrelationAt(ClusterView cluster, long frame, int stream) =>
        OfLine([.. Enumerable.Range(0, cluster.Antennas).Select(lag => Math.Pow(rho, lag))]);

    [MethodImpl(Kernel)]
    public override void Draw(in ChannelDraw draw, Span<ComplexLanes> rows)
    {
        Span<ComplexLanes> row = stackalloc ComplexLanes[draw.Users], fresh = stackalloc ComplexLanes[draw.Users];
        RealLanes memory = Of((float)rho), innovation = Of((float)Math.Sqrt(1 - (rho * rho)));
        var random = draw.Random(Purpose.Channel);
        for (var antenna = 0; antenna < draw.FirstAntenna + (rows.Length / draw.Users); antenna++)
        {
            random.Normals(antenna * draw.Users, draw.Blocks, fresh);
            for (var k = 0; k < row.Length; k++)
            {
                row[k] = antenna == 0 ? fresh[k] : (row[k] * memory).Plus(fresh[k], innovation);
            }

            if (antenna >= draw.FirstAntenna)
            {
                row.CopyTo(rows[((antenna - draw.FirstAntenna) * draw.Users)..]);
            }
        }
    }
}
