using DbpCluster.Phy.Catalogues;
using DbpCluster.Phy.Exchanges;

namespace DbpCluster.Phy.Detection;

/// <summary>A detector's entry in the catalogue.</summary>
/// <param name="name">Its name.</param>
/// <param name="exchanges">The exchanges that it can use, the default first.</param>
/// <param name="options">Its options with their defaults.</param>
internal sealed class DetectorKind(string name, IReadOnlyList<ExchangeChoice> exchanges, params (Option, object?)[] options)
    : Entry(name, options)
{
    public IReadOnlyList<ExchangeChoice> Exchanges => exchanges;

    /// <summary>Whether it needs at least as many antennas as users wherever it runs.</summary>
    public bool NeedsFullRank { get; init; }

    /// <summary>Whether it suppresses the other users, rather than take them for noise.</summary>
    public bool SeparatesUsers { get; init; } = true;
}

/// <summary>One way for a detector to use the interconnect.</summary>
internal sealed record ExchangeChoice(string Name, Func<DetectorSetup, Exchange> Create)
{
    public const string PerSumNode = "per-sn";

    /// <summary>Fully decentralized (FD).</summary>
    public const string PerUser = "per-user";

    /// <summary>Partially decentralized (PD).</summary>
    public const string Gram = "gram";

    /// <summary>Centralized.</summary>
    public const string Samples = "samples";

    public const string Consensus = "consensus";

    /// <summary>Each cluster detects with its children's beliefs as side information.</summary>
    public const string Sequential = "sequential";

    /// <summary>For a detector that runs in a cluster. It can also run at fusion, on everyone's samples.</summary>
    public static ExchangeChoice[] Local(Func<DetectorSetup, Exchange> create) =>
        [new(PerUser, create), new(Samples, setup => new SamplesExchange(setup, create(setup)))];

    /// <summary>For a detector that needs only HᴴH and Hᴴy. Fusion can also run it on the clusters' sums of those.</summary>
    public static ExchangeChoice[] OnGram(Func<DetectorSetup, GramDetector> create) =>
        [.. Local(setup => new PerUserExchange(setup, () => create(setup))), OfGram(create)];

    public static ExchangeChoice OfGram(Func<DetectorSetup, GramDetector> create) =>
        new(Gram, setup => new GramExchange(setup, () => create(setup)));
}
