using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Channels;

/// <summary>Names the channel matrices to make: one coherence block in each lane, and some of the array's rows.</summary>
/// <param name="Seed">The scenario's seed.</param>
/// <param name="Frame">The frame.</param>
/// <param name="Blocks">Each lane's block within the frame.</param>
/// <param name="FirstAntenna">The first row's index in the whole array.</param>
/// <param name="Users">K.</param>
internal readonly record struct ChannelDraw(long Seed, long Frame, Vector<uint> Blocks, int FirstAntenna, int Users)
{
    public CounterRandom Random(Purpose purpose) => CounterRandom.For(Seed, Frame, purpose);

    /// <summary>Independent CN(0, 1) entries for the rows, as [antenna][user].</summary>
    public void Normals(Purpose purpose, Span<ComplexLanes> rows) => Random(purpose).Normals(FirstAntenna * Users, Blocks, rows);
}

/// <summary>Where H comes from. An entry depends on its antenna's place in the whole array, never on the partition.</summary>
internal abstract class ChannelModel
{
    /// <summary>The root mean square of H's entries. <see cref="Draw"/> gives H divided by it.</summary>
    public virtual double Rms => 1;

    /// <summary>Fills <paramref name="rows"/>, as [antenna][user], at a mean power of 1.</summary>
    public abstract void Draw(in ChannelDraw draw, Span<ComplexLanes> rows);
}

/// <summary>All ones: for checks against the textbook.</summary>
internal sealed class AwgnChannel : ChannelModel
{
    public override void Draw(in ChannelDraw draw, Span<ComplexLanes> rows) => rows.Fill(new ComplexLanes(RealLanes.One, default));
}

/// <summary>Independent CN(0, 1) entries.</summary>
internal sealed class RayleighChannel : ChannelModel
{
    public override void Draw(in ChannelDraw draw, Span<ComplexLanes> rows) => draw.Normals(Purpose.Channel, rows);
}

/// <summary>Rayleigh fading with the correlation ρ^distance between antennas, along the whole array.</summary>
/// <remarks>That is a first-order autoregression, so a cluster runs it from antenna 0 and keeps its own rows.</remarks>
internal sealed class CorrelatedChannel(double rho) : ChannelModel
{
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

/// <summary>A half-wavelength linear array's steering vector, at a uniform angle within ±60°, plus Rayleigh fading.</summary>
internal sealed class RicianChannel(double kFactorDb) : ChannelModel
{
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
