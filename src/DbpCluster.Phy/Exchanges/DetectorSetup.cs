using DbpCluster.Phy.Catalogues;
using DbpCluster.Phy.Frames;

namespace DbpCluster.Phy.Exchanges;

/// <summary>Everything that a detector's kernels are built from.</summary>
/// <param name="Streams">K.</param>
/// <param name="Prior">What a symbol may be.</param>
/// <param name="Options">The options, with the detector's defaults filled in.</param>
internal sealed record DetectorSetup(int Streams, Prior Prior, Settings Options)
{
    public int Iterations { get; } = Options.Find(IterationOptions.Iterations) ?? 1;

    public float Damping { get; } = (float)(Options.Find(IterationOptions.Damping) ?? 1);

    public int Rounds { get; } = Options.Find(IterationOptions.Rounds) ?? 1;

    /// <summary>The error that the number format adds to a value on a link, as a share of the values' RMS.</summary>
    public float QuantizationError { get; init; }

    /// <summary>The antennas of the cluster in which a detector runs. Null at fusion, which has only a Gram matrix.</summary>
    public int? ClusterAntennas { get; init; }

    /// <summary>The size of the matrix that L-MMSE inverts: the streams, or a cluster's antennas if those are fewer.</summary>
    public int InvertedSize => Math.Min(Streams, ClusterAntennas ?? Streams);

    /// <summary>N, the antennas of the whole array. A precoder shares its power among them.</summary>
    public int ArrayAntennas { get; init; }

    public SplitSetup Split { get; init; } = new();

    /// <summary>How long a side that runs in another process may take for one call.</summary>
    public double WaitSeconds { get; init; } = double.PositiveInfinity;

    /// <summary>The seed of a node's random numbers in a batch. The scenario's own seed would give away the sent bits.</summary>
    public Func<BatchPlace, int, long> SeedAt { get; init; } = (_, _) => 0;
}
