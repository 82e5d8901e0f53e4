using System.Runtime.CompilerServices;
using DbpCluster.Phy.Catalogues;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Channels.Flat;

/// <summary>A half-wavelength linear array's steering vector, at a uniform angle within ±60°, plus Rayleigh fading.</summary>
internal sealed class RicianChannel(double kFactorDb) : FlatChannel
{
    public static readonly RealOption KFactorDb =
        new("k_factor_db", -100, 100, "Of the model rician: the direct path's power over the scattered power.");

    public static ChannelKind Kind { get; } = new(
        "rician", setup => new RicianChannel(setup.Options.Get(KFactorDb)), KFactorDb.Is(10))
    {
        // Two users may lie in one direction.
        Independence = (_, users) => users > 1 ? 0 : 1,
    };

    private readonly double _scatteredPower = 1 / (1 + Math.Pow(10, kFactorDb / 10));

    [MethodImpl(Kernel)]
    public override void Draw(in ChannelDraw draw, Span<ComplexLanes> rows)
    {
        RealLanes scattered = Of((float)Math.Sqrt(_scatteredPower)), direct = Of((float)Math.Sqrt(1 - _scatteredPower));
        draw.Normals(Purpose.Channel, rows);
        var angles = draw.Random(Purpose.Angle);
        for (var k = 0; k < draw.Users; k++)
        {
            var turnsPerAntenna = Phasor((angles.Uniform(k, draw.Blocks) - Of(0.5f)) * Of(1f / 3)).Im * Of(0.5f);
            for (int entry = k, antenna = draw.FirstAntenna; entry < rows.Length; entry += draw.Users, antenna++)
            {
                rows[entry] = (rows[entry] * scattered).Plus(Phasor(turnsPerAntenna * Of(antenna)), direct);
            }
        }
    }
}
