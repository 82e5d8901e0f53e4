using System.Numerics;

namespace DbpCluster.Phy.Drops;

/// <summary>Stage 1: who sends in one frame, with which pilot, and how strong each stream is at each cluster.</summary>
/// <remarks>These are statistics that a base station knows. The drop holds no channel, no noise and no bits.</remarks>
internal readonly struct Drop(DropSource source, long frame)
{
    public long Frame => frame;

    public IReadOnlyList<DataStream> Streams => source.Fading.Network?[frame].Streams ?? source.Streams;

    /// <inheritdoc cref="DropSource.Pilots"/>
    public int Pilots => source.Pilots;

    /// <summary>The mean powers at an antenna of this cluster, in one coherence block.</summary>
    public PowerLevels LevelsAt(ClusterView cluster, int block) => source.LevelsAt(cluster, frame, block);

    /// <summary>The same for each lane's block, adjusted by the caller. It is null where all have the nominal levels.</summary>
    public PowerLevels[]? LevelsAt(ClusterView cluster, Vector<uint> blocks, Func<PowerLevels, PowerLevels> adjust)
    {
        if (!source.Fading.HasGainsAt(cluster))
        {
            return null;
        }

        var lanes = new PowerLevels[Vector<uint>.Count];
        for (var lane = 0; lane < lanes.Length; lane++)
        {
            lanes[lane] = lane > 0 && !source.Fading.IsPerBlock ? lanes[0] : adjust(LevelsAt(cluster, (int)blocks[lane]));
        }

        return lanes;
    }
}

/// <summary>Makes each frame's <see cref="Drop"/> from the seed and the frame's number, so all nodes get the same one.</summary>
/// <param name="fading">The channel's own gains.</param>
/// <param name="streams">The columns of H.</param>
/// <param name="nominalLevels">The levels before the channel's own gains.</param>
/// <param name="seed">The scenario's seed.</param>
internal sealed class DropSource(ILargeScaleFading fading, IReadOnlyList<DataStream> streams, PowerLevels nominalLevels, long seed)
{
    /// <summary>From each user's power, and the SNR, which is K/N0.</summary>
    public DropSource(
        ILargeScaleFading fading, IReadOnlyList<DataStream> streams, IReadOnlyList<double> userPowers, double snrDb, long seed)
        : this(fading, streams, PowerLevels.At(fading.Rms, [.. streams.Select(stream => userPowers[stream.User])], snrDb), seed)
    {
    }

    public ILargeScaleFading Fading => fading;

    /// <summary>In a network, each drop assigns the pilots anew.</summary>
    public IReadOnlyList<DataStream> Streams => streams;

    /// <summary>P, the orthogonal pilots. Each is P vectors long, so despreading leaves noise of N0/P.</summary>
    public int Pilots { get; init; } = streams.Count;

    public PowerLevels NominalLevels => nominalLevels;

    public Drop this[long frame] => new(this, frame);

    /// <summary>Each user's power, spaced evenly in dB over the spread, at a mean of 1.</summary>
    public static double[] SpreadPowers(int users, double spreadDb)
    {
        double[] powers = [.. Enumerable.Range(0, users).Select(k => Math.Pow(10, -spreadDb * k / Math.Max(users - 1, 1) / 10))];
        var mean = powers.Average();
        return [.. powers.Select(power => power / mean)];
    }

    public PowerLevels LevelsAt(ClusterView cluster, long frame, int block) =>
        fading.HasGainsAt(cluster) ? NominalLevels.Times(fading.GainsAt(cluster, seed, frame, block)) : NominalLevels;
}
