using DbpCluster.Phy.Catalogues;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Exchanges;

namespace DbpCluster.Phy;

/// <summary>A detector's options. One that is left null takes the detector's default.</summary>
public sealed record DetectorOptions
{
    /// <summary>Iterations, from 1 to 100, of <c>gmp</c>, <c>lama</c>, <c>ep</c>, <c>cd</c>, <c>cg</c> or <c>admm</c>.</summary>
    public int? Iterations { get; init; }

    /// <summary>The weight of each new value in <c>gmp</c>, <c>lama</c> or <c>ep</c>: above 0, and 1 for no damping.</summary>
    public double? Damping { get; init; }

    /// <summary>What <c>gmp</c> does to each cluster's H and y first.</summary>
    public Transform? Transform { get; init; }

    /// <summary>After how many of its last iterations <c>gmp</c> or <c>ep</c> shares its beliefs between clusters.</summary>
    public int? Rounds { get; init; }

    /// <summary>The penalty of <c>admm</c>, relative to a cluster's mean user energy.</summary>
    public double? Penalty { get; init; }

    /// <summary>What the clusters send, as in a scenario: <c>sequential</c> or <c>gram</c>, for example.</summary>
    public string? Exchange { get; init; }

    /// <summary>How the clusters are linked. Beyond rounding, it changes only the beliefs of <c>sequential</c>.</summary>
    public TopologyKind? Topology { get; init; }

    /// <summary>The most children of a node in a tree, from 1 to 1,024.</summary>
    public int? FanIn { get; init; }

    internal Settings ToSettings() => Settings.Of(
        (IterationOptions.Iterations.Name, Iterations), (IterationOptions.Damping.Name, Damping),
        (GmpExchange.TransformOption.Name, Transform), (IterationOptions.Rounds.Name, Rounds),
        (AdmmExchange.Penalty.Name, Penalty));
}

/// <summary>What GMP does to each cluster's H and y before it starts.</summary>
public enum Transform
{
    /// <summary>Nothing: the paper's detector.</summary>
    None,

    /// <summary>Rotates them by H's left singular vectors, against the error floor on correlated channels.</summary>
    /// <remarks>Unless they are given, it takes 10 iterations and a damping of 0.7.</remarks>
    Svd,
}
