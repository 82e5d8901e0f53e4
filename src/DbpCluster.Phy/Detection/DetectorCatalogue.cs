using DbpCluster.Phy.Exchanges;

namespace DbpCluster.Phy.Detection;

/// <summary>One way for a detector to use the interconnect.</summary>
internal sealed record ExchangeChoice(string Name, Func<DetectorSetup, Exchange> Create);

/// <summary>A detector's entry in the catalogue.</summary>
/// <param name="Name">Its name in scenarios and on the command line.</param>
/// <param name="Summary">A line for help texts.</param>
/// <param name="Defaults">The options that it has, at their defaults. The others are null.</param>
/// <param name="Exchanges">The exchanges that it can use, the default first.</param>
internal sealed record DetectorKind(string Name, string Summary, DetectorOptions Defaults, IReadOnlyList<ExchangeChoice> Exchanges)
{
    /// <summary>Whether it needs at least as many antennas as users wherever it runs.</summary>
    public bool NeedsFullRank { get; init; }
}

/// <summary>Every detector. Scenarios, commands, the schema and the planner all read this list.</summary>
internal static class DetectorCatalogue
{
    public const string PerSumNode = "per-sn";
    public const string PerUser = "per-user";
    public const string Gram = "gram";
    public const string Samples = "samples";
    public const string Consensus = "consensus";

    private static readonly DetectorOptions Iterative = new() { Iterations = 5 };

    public static IReadOnlyList<DetectorKind> All { get; } =
    [
        new("gmp", "Gaussian message passing", Iterative with { Damping = 1, Transform = Transform.None, Rounds = 1 },
            [new(PerSumNode, setup => new GmpExchange(setup, perSumNode: true)), .. Local(setup => new GmpExchange(setup, perSumNode: false))]),
        new("mrc", "Matched filter", new(), OnGram(setup => new MrcDetector(setup.Users))),
        new("zf", "Zero forcing", new(), OnGram(setup => new LinearDetector(setup.Users, zeroForcing: true))) { NeedsFullRank = true },
        new("mmse", "Unbiased linear MMSE", new(), OnGram(setup => new LinearDetector(setup.Users, zeroForcing: false))),
        new("lama", "Approximate message passing", Iterative with { Damping = 1 }, OnGram(setup => new LamaDetector(setup))),
        new("ep", "Expectation propagation", Iterative with { Damping = 0.2 }, OnGram(setup => new EpDetector(setup))),
        new("cd", "Coordinate descent", Iterative, Local(setup => new PerUserExchange(setup, () => new CdDetector(setup)))),
        new("cg", "Conjugate gradients", Iterative, [new(Consensus, setup => new CgExchange(setup))]),
        new("admm", "Consensus ADMM", Iterative with { Penalty = 0.5 }, [new(Consensus, setup => new AdmmExchange(setup))]),
    ];

    public static IEnumerable<string> Names => All.Select(kind => kind.Name);

    public static IEnumerable<string> ExchangeNames => All.SelectMany(kind => kind.Exchanges).Select(choice => choice.Name).Distinct();

    // A detector that runs in a cluster can also run at fusion, on everyone's samples.
    private static ExchangeChoice[] Local(Func<DetectorSetup, Exchange> create) =>
        [new(PerUser, create), new(Samples, setup => new SamplesExchange(setup, create(setup)))];

    private static ExchangeChoice[] OnGram(Func<DetectorSetup, GramDetector> create) =>
    [
        .. Local(setup => new PerUserExchange(setup, () => create(setup))),
        new(Gram, setup => new GramExchange(setup, () => create(setup))),
    ];
}
