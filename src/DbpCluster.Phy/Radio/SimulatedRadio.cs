using DbpCluster.Phy.Channels;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.FrontEnd;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Radio;

/// <summary>Stage 2: the simulated world between users and antennas, at one SNR. It alone draws H and the noise.</summary>
internal sealed class SimulatedRadio
{
    private readonly long _seed;

    /// <param name="model">Where H comes from.</param>
    /// <param name="grid">The frame.</param>
    /// <param name="noise">The levels, and whether there are pilots, interferers and converters.</param>
    /// <param name="seed">The scenario's seed.</param>
    public SimulatedRadio(ChannelModel model, FrameGrid grid, NoiseModel noise, long seed)
    {
        (Grid, Noise, _seed) = (grid, noise, seed);
        Users = Propagation.Through(model, noise.Nominal, grid, noise.Drift, HasPilots, seed);
        if (noise.Settings.Interferers > 0)
        {
            var (others, otherSeed) = model.OfInterferers(noise.Nominal.Powers.Length, seed);
            var levels = noise.Settings.InterferersAt(noise.Nominal);
            Interferers = Propagation.Through(others, levels, grid, noise.InterferersDrift!, pilots: false, otherSeed);
        }
    }

    public FrameGrid Grid { get; }

    public NoiseModel Noise { get; }

    public bool HasPilots => Noise.Estimator is not null;

    public Propagation Users { get; }

    /// <summary>Null without interferers.</summary>
    public Propagation? Interferers { get; }

    public CounterRandom Random(in BlockGroup group, Purpose purpose) => CounterRandom.For(_seed, group.Drop.Frame, purpose);

    /// <summary>The memory that each thread needs for a cluster, made anew so that it can be measured.</summary>
    public object CreateScratch(int antennas) => (Users.CreateScratch(antennas), Interferers?.CreateScratch(antennas));
}
