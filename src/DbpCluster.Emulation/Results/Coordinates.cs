using System.Text.Json;
using System.Text.Json.Serialization;

namespace DbpCluster.Emulation.Results;

/// <summary>A curve's place in its sweep: the value of each swept key that touches it, as text.</summary>
[JsonConverter(typeof(Converter))]
internal sealed class Coordinates : IEquatable<Coordinates>
{
    private readonly (string Key, string Value)[] _values;

    // By key, so that the order in which a scenario lists the keys does not matter.
    private Coordinates(IEnumerable<(string Key, string Value)> values) =>
        _values = [.. values.OrderBy(one => $"{ShortName(one.Key)} {one.Key}", StringComparer.Ordinal)];

    public static Coordinates None { get; } = new([]);

    public bool IsEmpty => _values.Length == 0;

    /// <summary>Each as a reader sees it, with the last name of its key: <c>coherence=16</c>.</summary>
    public IEnumerable<string> Words => _values.Select(one => $"{ShortName(one.Key)}={one.Value}");

    public static string ShortName(string key) => key[(key.LastIndexOf('.') + 1)..];

    public Coordinates With(string key, string value) => new(_values.Append((key, value)));

    public Coordinates Without(IEnumerable<string> keys) => new(_values.Where(one => !keys.Contains(one.Key)));

    /// <summary>Null where the key does not touch the curve.</summary>
    public string? Find(string key) => Array.Find(_values, one => one.Key == key).Value;

    /// <summary>Whether each key that touches both has the same value in both, but for those in these words.</summary>
    public bool AgreesWith(Coordinates other, IEnumerable<string> except) => _values.Zip(Words)
        .All(one => except.Contains(one.Second) || (other.Find(one.First.Key) ?? one.First.Value) == one.First.Value);

    public bool Equals(Coordinates? other) => other is not null && _values.AsSpan().SequenceEqual(other._values);

    public override bool Equals(object? obj) => Equals(obj as Coordinates);

    public override int GetHashCode() => _values.Aggregate(0, (hash, one) => HashCode.Combine(hash, one.Value));

    public override string ToString() => string.Join(", ", Words);

    internal sealed class Converter : JsonConverter<Coordinates>
    {
        // A long run repeats a few keys and values in every point.
        public override Coordinates Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) => new(
            JsonElement.ParseValue(ref reader).EnumerateObject()
                .Select(one => (string.Intern(one.Name), string.Intern($"{one.Value}"))));

        public override void Write(Utf8JsonWriter writer, Coordinates value, JsonSerializerOptions options)
        {
            writer.WriteStartObject();
            Array.ForEach(value._values, one => writer.WriteString(one.Key, one.Value));
            writer.WriteEndObject();
        }
    }
}
