namespace DbpCluster.Emulation.Scenarios;

/// <summary>Collects a section's keys as they are declared, so that no second list can forget one.</summary>
internal sealed class KeyTable
{
    public List<Key> Keys { get; } = [];

    public TKey Add<TKey>(TKey key)
        where TKey : Key
    {
        Keys.Add(key);
        return key;
    }

    public IReadOnlyList<ValueKey> AddAll(IEnumerable<ValueKey> keys) => [.. keys.Select(Add)];
}
