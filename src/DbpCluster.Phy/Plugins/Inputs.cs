using System.Numerics;

namespace DbpCluster.Phy.Plugins;

/// <summary>What both sides of a plug-in know of a batch.</summary>
public abstract class Batch
{
    private protected Batch(Message given) => Given = given;

    /// <summary>Its coherence blocks, each with one H.</summary>
    public int Blocks { get; internal set; }

    /// <summary>The symbol vectors in each block.</summary>
    public int Vectors { get; internal set; }

    /// <summary>K.</summary>
    public int Users { get; internal set; }

    /// <summary>N0, the variance of a complex noise sample.</summary>
    public double NoiseVariance { get; internal set; }

    /// <summary>The points by label. A label's first bit is its highest.</summary>
    public ReadOnlySpan<Complex> Constellation => Given.Complexes("constellation");

    /// <summary>What the decoder knows of the symbols. Null in a frame's first pass.</summary>
    public SymbolPrior? Prior => Given.Names.Contains("prior_mean") ? new(Given) : null;

    /// <summary>The round, from 0.</summary>
    public int Round { get; internal set; }

    /// <summary>Random numbers that follow from the scenario's seed, the frame, the batch and the side's place alone.</summary>
    public Random Random => field ??= new(Seed.GetHashCode());

    internal long Seed { get; set; }

    private protected Message Given { get; }

    private protected bool[] Mask => field ??= Array.ConvertAll(Given.Reals("served").ToArray(), flag => flag > 0);
}

/// <summary>Each symbol's moments after decoding, as [block, user, vector].</summary>
public sealed class SymbolPrior
{
    private readonly Message _given;

    internal SymbolPrior(Message given) => _given = given;

    /// <summary>The means.</summary>
    public ReadOnlySpan<Complex> Mean => _given.Complexes("prior_mean");

    /// <summary>The variances, which are at least 1e-4.</summary>
    public ReadOnlySpan<double> Variance => _given.Reals("prior_variance");
}

/// <summary>What one cluster knows of a batch.</summary>
public sealed class ClusterInput : Batch
{
    internal ClusterInput(Message given, int index)
        : base(given) => Index = index;

    /// <summary>The cluster's number, from 0.</summary>
    public int Index { get; }

    /// <summary>The cluster's antennas.</summary>
    public int Antennas => Given.Shape("H")[1];

    /// <summary>Its channel, as [block, antenna, user] with the last index running fastest.</summary>
    public ReadOnlySpan<Complex> H => Given.Complexes("H");

    /// <summary>What it received, as [block, antenna, vector].</summary>
    /// <exception cref="InvalidOperationException">It is a precoder's.</exception>
    public ReadOnlySpan<Complex> Y =>
        Given.Names.Contains("y") ? Given.Complexes("y") : throw new InvalidOperationException("A precoder has no Y.");

    /// <summary>With <see cref="Combine.Sequential"/>, this round's messages of its children, by their numbers.</summary>
    public IReadOnlyDictionary<int, Message> Below { get; internal set; } = new Dictionary<int, Message>();

    /// <summary>Whether it serves each user. Outside a cell-free network it serves all.</summary>
    public ReadOnlySpan<bool> Served => Mask;
}

/// <summary>What fusion knows of a batch without being told.</summary>
public sealed class FusionInput : Batch
{
    internal FusionInput(Message given, IReadOnlyList<int> clusters)
        : base(given) => Clusters = clusters;

    /// <summary>The antennas of each cluster.</summary>
    public IReadOnlyList<int> Clusters { get; }

    /// <summary>What the users are to receive, as [block, user, vector].</summary>
    /// <exception cref="InvalidOperationException">It is a detector's.</exception>
    public ReadOnlySpan<Complex> Symbols => Given.Names.Contains("symbols")
        ? Given.Complexes("symbols")
        : throw new InvalidOperationException("A detector has no Symbols.");

    /// <summary>Whether a cluster serves a user, as [cluster, user].</summary>
    public ReadOnlySpan<bool> Served => Mask;
}
