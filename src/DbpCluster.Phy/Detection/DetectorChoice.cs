using DbpCluster.Phy.Exchanges;
using static System.FormattableString;

namespace DbpCluster.Phy.Detection;

/// <summary>A detector with its options and its exchange, checked and with every default filled in.</summary>
internal sealed record DetectorChoice
{
    public const int MostIterations = 100;
    public const double LeastPenalty = 1e-6;
    public const double LargestPenalty = 1e6;

    private readonly ExchangeChoice _exchange;

    private DetectorChoice(DetectorKind kind, DetectorOptions options, ExchangeChoice exchange) =>
        (Kind, Options, _exchange) = (kind, options, exchange);

    public DetectorKind Kind { get; }

    public DetectorOptions Options { get; }

    public string Name => Kind.Name;

    public string Exchange => _exchange.Name;

    /// <summary>Whether the detector sees all antennas at once, so that the partition does not change its result.</summary>
    public bool RunsAtFusion => Exchange is DetectorCatalogue.Gram or DetectorCatalogue.Samples;

    /// <exception cref="BadInputException">With the <see cref="BadInputException.Key"/> at fault.</exception>
    public static DetectorChoice Resolve(string detector, DetectorOptions? given = null, string? exchange = null)
    {
        var kind = DetectorCatalogue.All.FirstOrDefault(kind => kind.Name.Equals(detector, StringComparison.OrdinalIgnoreCase))
            ?? throw Refusal("detector", $"there is no detector '{detector}'. Choose from {string.Join(", ", DetectorCatalogue.Names)}.");
        var options = (given ?? new()).Over(kind.Defaults);
        CheckOptions(kind, options);
        exchange ??= options.Rounds > 1 ? DetectorCatalogue.PerUser : kind.Exchanges[0].Name;
        var choice = kind.Exchanges.FirstOrDefault(choice => choice.Name == exchange)
            ?? throw Refusal("exchange", $"{kind.Name} cannot use the exchange {exchange}. Choose from {string.Join(", ", kind.Exchanges.Select(e => e.Name))}.");
        return options.Rounds > 1 && exchange == DetectorCatalogue.Samples
            ? throw Refusal("rounds", "with the exchange samples fusion detects alone, so there are no rounds. Choose per-user or per-sn, or leave rounds out.")
            : new DetectorChoice(kind, options, choice);
    }

    /// <summary>The same detector with the exchange that moves least and gives its beliefs: for use within one process.</summary>
    public DetectorChoice WithoutPerSumNode() =>
        Exchange == DetectorCatalogue.PerSumNode ? Resolve(Name, Options, DetectorCatalogue.PerUser) : this;

    /// <exception cref="BadInputException">The detector cannot run on these clusters.</exception>
    public void CheckPartition(Partition clusters, int users)
    {
        if (!Kind.NeedsFullRank)
        {
            return;
        }

        if (clusters.Antennas < users)
        {
            throw Refusal("detector", $"{Name} needs at least as many antennas as users ({users}), but all clusters together have {clusters.Antennas}. Use mmse.");
        }

        var small = clusters.Sizes.ToList().FindIndex(size => size < users);
        if (small >= 0 && !RunsAtFusion)
        {
            throw Refusal(
                "detector",
                $"{Name} needs at least as many antennas as users ({users}) in each cluster, but {Partition.NameOf(small)} has "
                + $"{clusters.Sizes[small]}. Use larger clusters, mmse, or the exchange gram.");
        }
    }

    public Exchange Create(int users, Prior prior, float quantizationError = 0) =>
        _exchange.Create(new DetectorSetup(users, prior, Options) { QuantizationError = quantizationError });

    private static void CheckOptions(DetectorKind kind, DetectorOptions options)
    {
        string[] known = [.. kind.Defaults.Given().Select(option => option.Key)];
        if (options.Given().Select(option => option.Key).Except(known).FirstOrDefault() is { } foreign)
        {
            throw Refusal(foreign, $"{kind.Name} has no option {foreign}. "
                + (known.Length == 0 ? "It has no options." : $"Its options are {string.Join(", ", known)}."));
        }

        Require(options.Iterations is null or (>= 1 and <= MostIterations), "iterations", options.Iterations, $"from 1 to {MostIterations}");
        Require(options.Damping is null or (> 0 and <= 1), "damping", options.Damping, "above 0 and at most 1");
        Require(options.Penalty is null or (>= LeastPenalty and <= LargestPenalty), "penalty", options.Penalty, "from 1e-6 to 1e6");
        Require(options.Transform is null or Transform.None or Transform.Svd, "transform", options.Transform, "none or svd");
        Require(!(options.Rounds < 1 || options.Rounds > options.Iterations), "rounds", options.Rounds, $"from 1 to iterations, which is {options.Iterations}");
    }

    private static void Require(bool holds, string key, object? value, string range)
    {
        if (!holds)
        {
            throw Refusal(key, Invariant($"{key} is {value}, but must be {range}."));
        }
    }

    private static BadInputException Refusal(string key, string message) => new(message) { Key = key };
}
