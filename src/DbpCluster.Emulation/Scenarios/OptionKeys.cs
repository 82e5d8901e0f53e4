using DbpCluster.Emulation.Values;
using DbpCluster.Phy.Catalogues;
using DbpCluster.Phy.Channels.Selective;

namespace DbpCluster.Emulation.Scenarios;

/// <summary>An option with a rule of its own, for values that are no number and no choice.</summary>
internal sealed record RuleOption(string Name, Rule<object> Rule, string Description) : Option<object>(Name, Description)
{
    public bool IsText { get; init; }

    public bool IsFile { get; init; }

    public Func<string, object>? Load { get; init; }

    public Effect Effect { get; init; } = Effect.Errors;
}

/// <summary>Makes the scenario's key for an option of a detector, a code or a channel model.</summary>
internal static class OptionKeys
{
    public static ValueKey Of(
        Option option, ValueKey chooser, Func<Scenario, object?>? usual = null, Func<Scenario, object?>? inEffect = null)
    {
        var prefix = chooser.Path[..^chooser.Name.Length];
        var own = option as RuleOption;
        return new Key<object>(prefix + option.Name, own?.Rule ?? RuleOf(option), option.Description)
        {
            Default = usual ?? (_ => null),
            InEffect = inEffect,
            Chooser = chooser,
            IsText = own?.IsText ?? false,
            IsFile = own?.IsFile ?? false,
            Load = own?.Load,
            Effect = own?.Effect ?? Effect.Errors,
            Parts = option is PanelOption ? PanelRule.Parts : null,
        };
    }

    /// <summary>The rule for values that are held as objects.</summary>
    public static Rule<object> Boxed<T>(this Rule<T> rule)
        where T : notnull => new((value, name) => rule.Read(value, name), value => rule.Write((T)value), rule.Schema);

    private static Rule<object> RuleOf(Option option) => option switch
    {
        WholeOption whole => Rules.Count(whole.Least, whole.Most).Boxed(),
        QuantityOption one => Rules.Quantity(one.Unit, one.Least, one.Most, one.Example).Boxed(),
        RealOption real => Rules.Number(real.Least, real.Most, real.AboveLeast).Boxed(),
        SpeedsOption speeds => ListRules.Speeds(speeds.MostKmh).Boxed(),
        PanelOption => PanelRule.Rule.Boxed(),
        _ => Rules.Choice(((IChoiceOption)option).Choices, Settings.Text),
    };
}
