using DbpCluster.Phy.Catalogues;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Detection;

/// <summary>A detector or a precoder with its options and its exchange, checked and with every default filled in.</summary>
internal sealed record DetectorChoice
{
    private readonly ExchangeChoice _exchange;

    private DetectorChoice(DetectorKind kind, Settings options, ExchangeChoice exchange) =>
        (Kind, Options, _exchange) = (kind, options, exchange);

    public DetectorKind Kind { get; }

    public Settings Options { get; }

    public string Name => Kind.Name;

    public string Exchange => _exchange.Name;

    /// <summary>Whether the detector sees all antennas at once, so that the partition does not change its result.</summary>
    public bool RunsAtFusion => Exchange is ExchangeChoice.Gram || SendsSamples;

    public bool SendsSamples => Exchange is ExchangeChoice.Whitened || SendsReception;

    /// <summary>Whether the clusters send what they have received, and leave the front end to fusion.</summary>
    public bool SendsReception => Exchange is ExchangeChoice.Samples or ExchangeChoice.Beams;

    /// <summary>Whether the interconnect carries reals, which a number format rounds, rather than labels alone.</summary>
    public bool UsesFormat => Exchange != ExchangeChoice.Symbols;

    /// <summary>
    /// Whether its beliefs are those of a linear filter, so that their spectral efficiency is an achievable rate.
    /// </summary>
    public bool IsLinear => Kind.IsLinear(Options);

    /// <summary>Chooses a built-in detector by its name.</summary>
    public static DetectorChoice Resolve(string detector, DetectorOptions? given = null, string? exchange = null) => Of(
        DetectorCatalogue.BuiltIn.Find(detector) ?? throw Refusal(
            "detector", $"there is no detector '{detector}'. Choose from {string.Join(", ", DetectorCatalogue.BuiltIn.Names)}."),
        given?.ToSettings() ?? Settings.None,
        exchange);

    /// <exception cref="BadInputException">With the <see cref="BadInputException.Key"/> at fault.</exception>
    public static DetectorChoice Of(DetectorKind kind, Settings given, string? exchange = null)
    {
        var options = kind.Complete(given);
        CheckRounds(options);
        var hasRounds = options.Find(IterationOptions.Rounds) > 1;
        exchange ??= hasRounds ? ExchangeChoice.PerUser : kind.Exchanges[0].Name;
        var names = kind.Exchanges.Select(choice => choice.Name).ToList();
        var choice = kind.Exchanges.FirstOrDefault(choice => choice.Name == exchange) ?? throw Refusal(
            "exchange",
            $"{kind.Name} cannot use the exchange {exchange}. Choose from {string.Join(", ", names)}."
            + exchange switch
            {
                ExchangeChoice.Sequential => " Only gmp and ep can detect with other clusters' beliefs.",
                ExchangeChoice.Equalized => " Only the linear filters mmse, zf and mrc have one precision for a whole block.",
                _ => "",
            });
        string[] withRounds = [ExchangeChoice.PerUser, ExchangeChoice.PerSumNode];
        return hasRounds && !withRounds.Contains(exchange)
            ? throw Refusal(
                IterationOptions.Rounds.Name,
                $"with the exchange {exchange} "
                + (exchange == ExchangeChoice.Sequential ? "beliefs go only towards fusion" : "fusion detects alone")
                + $", so there are no rounds. Choose {string.Join(" or ", withRounds.Intersect(names))}, or leave rounds out.")
            : new DetectorChoice(kind, options, choice);
    }

    /// <summary>The same detector with the exchange that moves least and gives its beliefs: for use within one process.</summary>
    public DetectorChoice WithoutPerSumNode() =>
        Exchange == ExchangeChoice.PerSumNode ? Of(Kind, Options, ExchangeChoice.PerUser) : this;

    /// <summary>The same in a further pass. That has one round: the decoder's moments hold what rounds would share.</summary>
    public DetectorChoice InFurtherPass() => Options.Find(IterationOptions.Rounds) > 1
        ? Of(Kind, Options.With(IterationOptions.Rounds.Name, 1), Exchange)
        : this;

    /// <exception cref="BadInputException">The detector cannot run on these clusters.</exception>
    public void CheckPartition(Partition clusters, int users, int layers = 1)
    {
        if (!Kind.NeedsFullRank)
        {
            return;
        }

        var needs = $"{Name} needs at least as many antennas as {(layers > 1 ? "streams" : "users")} ({users * layers})";
        if (clusters.Antennas < users * layers)
        {
            throw Refusal("detector", $"{needs}, but all clusters together have {clusters.Antennas}. Use mmse.");
        }

        var small = clusters.Sizes.ToList().FindIndex(size => size < users * layers);
        if (small >= 0 && !RunsAtFusion)
        {
            throw Refusal(
                "detector",
                $"{needs} in each cluster, but {Partition.NameOf(small)} has "
                + $"{clusters.Sizes[small]}. Use larger clusters, mmse, or the exchange gram.");
        }
    }

    public Exchange Create(
        int users, Prior prior, float quantizationError = 0, double waitSeconds = double.PositiveInfinity,
        int arrayAntennas = 0, long seed = 0, SplitSetup? split = null) =>
            _exchange.Create(new DetectorSetup(users, prior, Options)
            {
                QuantizationError = quantizationError,
                WaitSeconds = waitSeconds,
                ArrayAntennas = arrayAntennas,
                Split = split ?? new(),
                SeedAt = (place, node) => CounterRandom.For(seed, place.Frame, Purpose.Plugin).LongWord(place.FirstVector, node),
            });

    private static void CheckRounds(Settings options)
    {
        var (rounds, iterations) = (options.Find(IterationOptions.Rounds), options.Find(IterationOptions.Iterations));
        if (rounds > iterations)
        {
            throw Refusal(
                IterationOptions.Rounds.Name, $"rounds is {rounds}, but must be from 1 to iterations, which is {iterations}.");
        }
    }

    private static BadInputException Refusal(string key, string message) => new(message) { Key = key };
}
