using DbpCluster.Emulation.Values;
using DbpCluster.Emulation.Yaml;
using DbpCluster.Phy;
using DbpCluster.Phy.Catalogues;
using DbpCluster.Phy.Exchanges;

namespace DbpCluster.Emulation.Plugins;

/// <summary>
/// A plug-in's detector or precoder in the catalogue. Its options are grouped under one key, so they can have any names.
/// </summary>
internal sealed class PluginKind : DetectorKind
{
    private const string Group = PluginOptions.Group;

    private readonly OrderedDictionary<string, OptionRecord> _options = [];

    /// <param name="file">Where it is defined.</param>
    /// <param name="detector">Which of that file's it is.</param>
    /// <param name="processes">They run it. Null where only its stored results are read.</param>
    public PluginKind(PluginRecord file, DetectorRecord detector, PluginPool? processes)
        : base(detector.Name, [new(detector.Combine, setup => ExchangeOf(new(setup, file, detector, processes)))])
    {
        (File, Record, SeparatesUsers, IsBuiltIn, TakesPrior) = (file, detector, false, false, file.ReadsPrior);
        IsLinear = options => ((Settings?)options.Find(Group))?.Find("linear") is true;
        foreach (var option in detector.Options)
        {
            if (!_options.TryAdd(YamlMap.Normalize(option.Name), option))
            {
                throw new BadInputException(
                    $"{file.File}: {Name} has two options named '{Wording.Excerpt(option.Name)}' "
                    + "but for letter case. Rename one.");
            }
        }
    }

    public PluginRecord File { get; }

    public DetectorRecord Record { get; }

    /// <summary>Its file, and a receiver with each option at its default.</summary>
    public string Usage =>
        $"{File.File} has {{{Record.Noun}: {Name}, exchange: {Exchanges[0].Name}, {Group}: {{" + string.Join(
            ", ", _options.Select(
                one => $"{one.Key}: {(DefaultOf(one.Value) is { } usual ? PluginOptions.Value.Write(usual) : "null")}"))
        + "}}";

    public override bool Has(string option) =>
        option == Group || (PluginOptions.Within(option) is { } own && _options.ContainsKey(own));

    public override Settings Complete(Settings given)
    {
        var own = (Settings?)given.Find(Group) ?? Settings.None;
        if (given.With(Group, null).All is [var (misplaced, value), ..])
        {
            throw Refusal(
                misplaced,
                _options.ContainsKey(misplaced)
                    ? $"{Name} is a plug-in's {Record.Noun}, so write {misplaced} as "
                        + $"{Group}: {{{misplaced}: {Settings.Text(value)}}}."
                    : Unknown(misplaced));
        }

        if (own.All.FirstOrDefault(one => !_options.ContainsKey(one.Name)).Name is { } unknown)
        {
            throw Refusal(Group, Unknown(unknown));
        }

        var values = Settings.Of(_options.Select(
            option => (option.Key, own.Find(option.Key) is { } typed ? Checked(option.Value, typed) : DefaultOf(option.Value))));
        return Settings.None.With(Group, values.All.Count > 0 ? values : null);
    }

    /// <summary>For an option that it does not have: the nearest, and then all.</summary>
    public string Unknown(string option) => $"{Name} has no option '{Wording.Excerpt(option)}'." + (_options.Count == 0
        ? " It has no options."
        : $"{Spelling.Suggestion(option, _options.Keys)} Its options are {string.Join(", ", _options.Keys)}.");

    private static Exchange ExchangeOf(PluginSetup plugin) =>
        plugin.Detector.IsPrecoder ? new PluginPrecoding(plugin) : new PluginExchange(plugin);

    private static object? DefaultOf(OptionRecord option) => option.Default is not { } text ? null : option.Type switch
    {
        "bool" => text == "true",
        "int" => Quantities.Whole(text),
        "float" => Quantities.Number(text),
        _ => text,
    };

    private static BadInputException Refusal(string key, string message) => new(message) { Key = key };

    private object Checked(OptionRecord option, object value) => (option.Type, value) switch
    {
        ("float", long whole) => (double)whole,
        ("bool", bool) or ("int", long) or ("float", double) or ("str", string) => value,
        _ => throw Refusal(
            Group,
            $"the option {option.Name} of {Name} is {Wording.Excerpt(PluginOptions.Value.Write(value))}, but must be "
            + option.Type switch
            {
                "bool" => "true or false.",
                "int" => "a whole number.",
                "float" => "a number.",
                _ => "text. Quote it.",
            }),
    };
}
