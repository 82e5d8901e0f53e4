using System.Text.Json;

namespace DbpCluster.Phy.Catalogues;

/// <summary>Values by name, in the order in which they were set. It never changes, and compares by its content.</summary>
internal sealed class Settings : IEquatable<Settings>
{
    private readonly (string Name, object Value)[] _values;

    private Settings((string, object)[] values) => _values = values;

    public static Settings None { get; } = new([]);

    public IReadOnlyList<(string Name, object Value)> All => _values;

    /// <summary>
    /// Each as a receiver's name spells it, <c>damping=0.7</c>. Values that are grouped lose their group's name.
    /// </summary>
    public IEnumerable<string> Words =>
        _values.SelectMany(one => one.Value is Settings group ? group.Words : [$"{one.Name}={Text(one.Value)}"]);

    /// <summary>Those that are not null.</summary>
    public static Settings Of(params IEnumerable<(string Name, object? Value)> values) =>
        new([.. values.Where(one => one.Value is not null).Select(one => (one.Name, one.Value!))]);

    /// <summary>An option's value as a receiver's name spells it: in lower case, unless it is a lone letter.</summary>
    public static string Text(object value) => FormattableString.Invariant($"{value}") switch
    {
        var text when value is not Enum => text.ToLowerInvariant(),
        var name => name.Length == 1 ? name : JsonNamingPolicy.KebabCaseLower.ConvertName(name),
    };

    public object? Find(string name)
    {
        foreach (var one in _values)
        {
            if (one.Name == name)
            {
                return one.Value;
            }
        }

        return null;
    }

    public T Get<T>(Option<T> option) => (T)Find(option.Name)!;

    /// <summary>Null where there is no such option.</summary>
    public T? Find<T>(Option<T> option)
        where T : struct => (T?)Find(option.Name);

    /// <summary>With this value in the place of any earlier one. Null removes it.</summary>
    public Settings With(string name, object? value) => Find(name) is null
        ? value is null ? this : new([.. _values, (name, value)])
        : Of(_values.Select(one => (one.Name, one.Name == name ? value : one.Value)));

    public Settings With(Settings others) => others._values.Aggregate(this, (all, one) => all.With(one.Name, one.Value));

    public bool Equals(Settings? other) =>
        other?._values.Length == _values.Length && Array.TrueForAll(_values, one => one.Value.Equals(other.Find(one.Name)));

    public override bool Equals(object? obj) => Equals(obj as Settings);

    public override int GetHashCode() => _values.Aggregate(0, (hash, one) => hash ^ one.GetHashCode());

    public override string ToString() => string.Join(' ', Words);
}
