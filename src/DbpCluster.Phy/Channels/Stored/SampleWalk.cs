using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Channels.Stored;

/// <summary>One of a scenario's streams in one draw of a stored channel.</summary>
/// <param name="Sample">The sample.</param>
/// <param name="Column">Its column within that.</param>
/// <param name="Gain">What its stored power is multiplied by.</param>
internal readonly record struct StoredStream(int Sample, int Column, double Gain);

/// <summary>Chooses each draw's sample of a stored channel, K different users of it, and their scale.</summary>
/// <remarks>
/// Neighbouring samples are often alike, so the walk takes them in a random order, and each one once before any comes again.
/// </remarks>
/// <param name="Stored">The channel.</param>
/// <param name="Normalization">How it is scaled.</param>
/// <param name="Antennas">Those of the whole array.</param>
/// <param name="DrawsPerFrame">The coherence blocks of a flat frame, or 1 for a slot.</param>
/// <param name="Subcarriers">A scale is set over the first so many together, so that they still fade.</param>
internal sealed record SampleWalk(
    ChannelRows Stored, Normalization Normalization, int Antennas, int DrawsPerFrame, int Subcarriers = 1)
{
    private readonly UserPowers _powers = Stored.PowersOver(Subcarriers);

    /// <summary>The stored columns that each user has, side by side. Each is a layer.</summary>
    public int Layers { get; init; } = 1;

    // For interferers: the users of the cell, who are chosen first and are not taken again.
    private int Served { get; init; }

    public double Rms => Normalization == Normalization.None ? Stored.Rms : 1;

    /// <summary>See <see cref="UserPowers.LevelsDb"/>. They are relative to <see cref="Rms"/>.</summary>
    public float[] LevelsDb => _powers.LevelsDb(Normalization, Antennas);

    /// <summary>The walk of interferers beside so many streams. Each is the first layer of a user who is not served.</summary>
    public SampleWalk Beside(int streams) => this with { Served = streams / Layers };

    public void Choose(long seed, long frame, int draw, Span<StoredStream> streams)
    {
        var (pass, place) = Math.DivRem((frame * DrawsPerFrame) + draw, Stored.Samples);
        var sample = CounterRandom.For(seed, pass, Purpose.SampleOrder).Permuted((int)place, Stored.Samples);
        var (layersTaken, mean) = (Served > 0 ? 1 : Layers, 0.0);
        Span<int> chosen = stackalloc int[Served + (streams.Length / layersTaken)];
        ChooseUsers(CounterRandom.For(seed, frame, Purpose.UserChoice), draw, chosen);
        for (var k = 0; k < streams.Length; k++)
        {
            streams[k] = new(sample, (chosen[Served + (k / layersTaken)] * Layers) + (k % layersTaken), Gain: 1);
            mean += _powers.In(sample, streams[k].Column) / streams.Length;
        }

        foreach (ref var stream in streams)
        {
            stream = stream with { Gain = _powers.GainOf(Normalization, sample, stream.Column, mean) };
        }
    }

    /// <summary>Only <see cref="Normalization.User"/> makes all gains 1, and only where the antennas are in one place.</summary>
    public bool HasGainsAt(ClusterView cluster) => Normalization != Normalization.User || OwnPowersOf(cluster) is not null;

    /// <summary>See <see cref="ILargeScaleFading.GainsAt"/>.</summary>
    public double[] GainsAt(ClusterView cluster, long seed, long frame, int draw)
    {
        var chosen = new StoredStream[cluster.Streams];
        Choose(seed, frame, draw, chosen);
        var (powers, antennas) = OwnPowersOf(cluster) is { } own ? (own, cluster.Antennas) : (_powers, Antennas);
        return Array.ConvertAll(chosen, one => one.Gain * powers.LargeScale(one.Sample, one.Column, antennas));
    }

    /// <summary>See <see cref="ChannelRows.OwnPowersOf"/>.</summary>
    public UserPowers? OwnPowersOf(ClusterView cluster) => Stored.OwnPowersOf(cluster, Antennas, Subcarriers);

    /// <summary>Takes different users of those stored: all in their order, or else some at random.</summary>
    private void ChooseUsers(CounterRandom random, int draw, Span<int> chosen)
    {
        var (attempt, stored) = (0, Stored.Users / Layers);
        for (var k = 0; k < chosen.Length; k++)
        {
            do
            {
                chosen[k] = Served == 0 && stored == chosen.Length ? k : random.Below(stored, attempt++, draw);
            }
            while (chosen[..k].Contains(chosen[k]));
        }
    }
}
