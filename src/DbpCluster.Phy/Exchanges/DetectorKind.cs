using DbpCluster.Phy.Catalogues;

namespace DbpCluster.Phy.Exchanges;

/// <summary>A detector's or a precoder's entry in the catalogue.</summary>
/// <param name="name">Its name.</param>
/// <param name="exchanges">The exchanges that it can use, the default first.</param>
/// <param name="options">Its options with their defaults.</param>
internal class DetectorKind(string name, IReadOnlyList<ExchangeChoice> exchanges, params (Option, object?)[] options)
    : Entry(name, options)
{
    public IReadOnlyList<ExchangeChoice> Exchanges => exchanges;

    /// <summary>Whether it needs at least as many antennas as users wherever it runs.</summary>
    public bool NeedsFullRank { get; init; }

    /// <summary>Whether it suppresses the other users, rather than take them for noise.</summary>
    public bool SeparatesUsers { get; init; } = true;

    /// <summary>Whether it can detect again with the decoder's feedback as its prior.</summary>
    public bool TakesPrior { get; init; }

    /// <summary>Whether it is ours, so that its variances are known to be right, and what cures its faults.</summary>
    public bool IsBuiltIn { get; init; } = true;

    /// <summary>Whether, with these options, its beliefs are those of a linear filter, and so support a known rate.</summary>
    public Func<Settings, bool> IsLinear { get; init; } = _ => true;

    /// <summary>Other defaults that follow from the options given.</summary>
    public Func<Settings, Settings> Implied { get; init; } = _ => Settings.None;

    /// <summary>The options that were given, checked, with the default of each other one.</summary>
    /// <exception cref="BadInputException">With the <see cref="BadInputException.Key"/> at fault.</exception>
    public virtual Settings Complete(Settings given)
    {
        foreach (var (key, value) in given.All)
        {
            var known = string.Join(", ", Options.Select(option => option.Name));
            var option = Options.FirstOrDefault(option => option.Name == key) ?? throw new BadInputException(
                (value is Settings
                    ? $"{Name} is built in, so its options do not go under {key}. "
                    : $"{Name} has no option {key}. ")
                + (known == "" ? "It has no options." : $"Its options are {known}."))
            { Key = key };
            if (option.Objection(value) is { } range)
            {
                throw new BadInputException(FormattableString.Invariant($"{key} is {value}, but must be {range}.")) { Key = key };
            }
        }

        return Defaults.With(Implied(given)).With(given);
    }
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

    /// <summary>As samples, but each cluster first estimates H and whitens, and sends those.</summary>
    public const string Whitened = "whitened";

    /// <summary>As samples, through fewer beams.</summary>
    public const string Beams = "beams";

    /// <summary>As per-user, with one precision for a block.</summary>
    public const string Equalized = "equalized";

    /// <summary>Each cluster precodes alone, from the users' labels.</summary>
    public const string Symbols = "symbols";
    public const string Consensus = "consensus";

    /// <summary>Large-scale fading decoding: the clusters' estimates are weighed by their statistics.</summary>
    public const string Lsfd = "lsfd";

    /// <summary>Each cluster detects with its children's beliefs as side information.</summary>
    public const string Sequential = "sequential";

    /// <summary>For a detector that runs in a cluster. It can also run at fusion, on everyone's samples.</summary>
    public static ExchangeChoice[] Local(Func<DetectorSetup, Exchange> create) =>
    [
        new(PerUser, create),
        new(Samples, setup => new SamplesExchange(setup, create(setup))),
        new(Beams, setup => new BeamsExchange(setup, create(setup))),
        new(Whitened, setup => new SamplesExchange(setup, create(setup))),
    ];

    /// <summary>The same as <see cref="OnGram"/>, for a filter whose precisions follow from H alone.</summary>
    public static ExchangeChoice[] OfFilter(Func<DetectorSetup, GramDetector> create) =>
        [.. OnGram(create), new(Equalized, setup => new PerUserExchange(setup, create, isEqualized: true))];

    /// <summary>For a detector that needs only HᴴH and Hᴴy. Fusion can also run it on the clusters' sums of those.</summary>
    public static ExchangeChoice[] OnGram(Func<DetectorSetup, GramDetector> create) =>
        [.. Local(setup => new PerUserExchange(setup, create)), OfGram(create)];

    public static ExchangeChoice OfGram(Func<DetectorSetup, GramDetector> create) =>
        new(Gram, setup => setup.Split.IsJoint
            ? new JointExchange(setup, () => create(setup))
            : new GramExchange(setup, () => create(setup)));
}
