namespace DbpCluster.Arrays.Axes;

/// <summary>What a caller expects of an array's axes.</summary>
/// <param name="Names">Every axis, such as vector, antenna and user.</param>
/// <param name="Optional">The one axis that an array may lack, if any.</param>
/// <param name="Misfit">Why a reading cannot be right, as in "it has 64 antennas, but y has 32". Null where it fits.</param>
/// <param name="HowToGive">What the user types to choose an order, as in "--axes antenna,user".</param>
internal sealed record AxisRule(
    IReadOnlyList<string> Names, string? Optional, Func<AxisView, string?> Misfit, Func<IReadOnlyList<string>, string> HowToGive)
{
    /// <summary>Whether several axes may have the optional name.</summary>
    public bool OptionalRepeats { get; init; }

    /// <summary>Further axes, which an array has only where the user names them.</summary>
    public IReadOnlyList<string> OnlyIfNamed { get; init; } = [];

    /// <summary>Whether a reading's lengths are exactly those expected. It then wins over others that fit.</summary>
    public Func<AxisView, bool> IsExact { get; init; } = _ => false;

    /// <summary>What to change where no reading fits, as a sentence with a space after it.</summary>
    public string WhenNoneFits { get; init; } = "";

    /// <summary>
    /// Whether the order of <see cref="Names"/> is the documented default, so that any other must be asked for.
    /// Otherwise the one order that fits is taken.
    /// </summary>
    public bool NamesAreDefaultOrder { get; init; }
}
