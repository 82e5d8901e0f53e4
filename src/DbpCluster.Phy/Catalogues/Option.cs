using static System.FormattableString;

namespace DbpCluster.Phy.Catalogues;

/// <summary>
/// An option of a detector, a code or a channel. Reading, writing, the schema and the columns follow from this.
/// </summary>
/// <param name="Name">Its key in a scenario.</param>
/// <param name="Description">A sentence for the schema and the help.</param>
internal abstract record Option(string Name, string Description)
{
    /// <summary>What a value must be, if this one is not. Otherwise null.</summary>
    public virtual string? Objection(object value) => null;
}

internal abstract record Option<T>(string Name, string Description) : Option(Name, Description)
{
    /// <summary>This option with a value, for an entry's list of defaults.</summary>
    public (Option Option, object? Default) Is(T? value) => (this, value);
}

internal sealed record WholeOption(string Name, int Least, int Most, string Description) : Option<int>(Name, Description)
{
    public override string? Objection(object value) =>
        value is int number && number >= Least && number <= Most ? null : Invariant($"from {Least} to {Most}");
}

internal record RealOption(string Name, double Least, double Most, string Description) : Option<double>(Name, Description)
{
    /// <summary>Whether <see cref="Least"/> itself is ruled out.</summary>
    public bool AboveLeast { get; init; }

    public override string? Objection(object value) =>
        value is double number && (AboveLeast ? number > Least : number >= Least) && number <= Most ? null
        : AboveLeast ? Invariant($"above {Least} and at most {Most}")
        : Invariant($"from {Least} to {Most}");
}

/// <summary>A number that is typed with a unit and its prefix, as 300ns is. It is held in the unit itself.</summary>
internal sealed record QuantityOption(string Name, string Unit, double Least, double Most, string Example, string Description)
    : RealOption(Name, Least, Most, Description);

/// <summary>An option whose values are those of an enum, in lower case.</summary>
internal interface IChoiceOption
{
    IEnumerable<object> Choices { get; }
}

internal sealed record ChoiceOption<T>(string Name, string Description) : Option<T>(Name, Description), IChoiceOption
    where T : struct, Enum
{
    public IEnumerable<object> Choices => Enum.GetValues<T>().Cast<object>();

    public override string? Objection(object value) =>
        Choices.Contains(value) ? null : string.Join(" or ", Choices.Select(Settings.Text));
}
