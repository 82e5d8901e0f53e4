namespace DbpCluster.Phy.Catalogues;

/// <summary>A detector, a code or a channel model, as a scenario can choose it.</summary>
/// <param name="name">Its name in scenarios, on the command line and in results.</param>
/// <param name="options">Its options, each with its default or null.</param>
internal abstract class Entry(string name, (Option Option, object? Default)[] options)
{
    public string Name => name;

    public IReadOnlyList<Option> Options { get; } = Array.ConvertAll(options, one => one.Option);

    public Settings Defaults { get; } = Settings.Of(options.Select(one => (one.Option.Name, one.Default)));

    public virtual bool Has(string option) => Options.Any(own => own.Name == option);

    public override string ToString() => name;
}

/// <summary>The entries that a scenario can choose from. The first is the default.</summary>
internal sealed class Registry<T>
    where T : Entry
{
    /// <exception cref="ArgumentException">Two entries, or two different options, have one name.</exception>
    public Registry(params IReadOnlyList<T> entries)
    {
        (Entries, Options) = (entries, [.. entries.SelectMany(entry => entry.Options).Distinct()]);
        if ((Repeated(Names) ?? Repeated(Options.Select(option => option.Name))) is { } name)
        {
            throw new ArgumentException($"'{name}' is declared twice.", nameof(entries));
        }

        static string? Repeated(IEnumerable<string> names) =>
            names.CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key;
    }

    public IReadOnlyList<T> Entries { get; }

    /// <summary>Every option that any entry has. Entries that share an option share its declaration.</summary>
    public IReadOnlyList<Option> Options { get; }

    public T Default => Entries[0];

    public IEnumerable<string> Names => Entries.Select(entry => entry.Name);

    /// <summary>The entry of that name, in any letter case, or null.</summary>
    public T? Find(string name) => Entries.FirstOrDefault(entry => entry.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    public Registry<T> With(T entry) => new([.. Entries, entry]);
}
