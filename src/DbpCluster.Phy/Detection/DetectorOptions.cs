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

    /// <summary>After how many of its last iterations <c>gmp</c> shares the per-user sums between clusters.</summary>
    public int? Rounds { get; init; }

    /// <summary>The penalty of <c>admm</c>, relative to a cluster's mean user energy.</summary>
    public double? Penalty { get; init; }

    /// <summary>The options that are set, by their names in a scenario.</summary>
    internal IEnumerable<(string Key, string Value)> Given()
    {
        (string, object?)[] all =
            [("iterations", Iterations), ("damping", Damping), ("transform", Transform), ("rounds", Rounds), ("penalty", Penalty)];
        return all.Where(option => option.Item2 is not null)
            .Select(option => (option.Item1, FormattableString.Invariant($"{option.Item2}").ToLowerInvariant()));
    }

    internal DetectorOptions Over(DetectorOptions defaults) => new()
    {
        Iterations = Iterations ?? defaults.Iterations,
        Damping = Damping ?? defaults.Damping,
        Transform = Transform ?? defaults.Transform,
        Rounds = Rounds ?? defaults.Rounds,
        Penalty = Penalty ?? defaults.Penalty,
    };
}

/// <summary>What GMP does to each cluster's H and y before it starts.</summary>
public enum Transform
{
    /// <summary>Nothing: the paper's detector.</summary>
    None,

    /// <summary>Rotates them by H's left singular vectors, against the error floor on correlated channels.</summary>
    /// <remarks>Use it with 10 iterations and a damping of 0.7. With the defaults it has a floor of its own.</remarks>
    Svd,
}
