namespace DbpCluster.Emulation.Scenarios;

/// <summary>Collects a section's keys as they are declared, so that no second list can forget one.</summary>
internal sealed class KeyTable
{
    private readonly List<Func<Catalogue, IEnumerable<Key>>> _declared = [];

    public TKey Add<TKey>(TKey key)
        where TKey : Key => Add(_ => key);

    /// <summary>Adds a key whose choices are the catalogue's. The returned key works with any catalogue.</summary>
    public TKey Add<TKey>(Func<Catalogue, TKey> declare)
        where TKey : Key
    {
        _declared.Add(catalogue => [declare(catalogue)]);
        return declare(Catalogue.BuiltIn);
    }

    /// <summary>Adds the options that the catalogue's entries declare.</summary>
    public Func<Catalogue, IEnumerable<ValueKey>> AddOptions(Func<Catalogue, IEnumerable<ValueKey>> options)
    {
        _declared.Add(options);
        return options;
    }

    public IReadOnlyList<Key> For(Catalogue catalogue) => [.. _declared.SelectMany(keys => keys(catalogue))];
}
