using System.Globalization;
using System.Text.Json.Nodes;
using DbpCluster.Emulation.Yaml;
using DbpCluster.Phy.Catalogues;

namespace DbpCluster.Emulation.Values;

/// <summary>
/// The rules for a receiver's <c>options</c>. A value's type follows from how it is written, and its detector checks the type.
/// </summary>
internal static class PluginOptions
{
    public const string Group = "options";

    /// <summary>What stands before an option's name in <c>--set</c> and in a sweep.</summary>
    public const string Prefix = Group + ".";

    public static Rule<object> Value { get; } = new(
        (value, name) => value switch
        {
            YamlScalar { IsPlain: false } quoted => quoted.Text,
            YamlScalar { IsEmpty: false, Text: var text } =>
                bool.TryParse(text, out var flag) ? flag : Quantities.Whole(text) ?? Quantities.Number(text) as object ?? text,
            _ => throw value.Mismatch(name, "a number, true, false or text"),
        },
        value => value switch
        {
            string text => YamlSyntax.Text(text),
            double number => YamlSyntax.Number(number),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture)!.ToLowerInvariant(),
        },
        () => new() { ["type"] = new JsonArray("number", "boolean", "string") });

    public static Rule<Settings> All { get; } = new(
        (value, name) => value is YamlMap map
            ? Settings.Of(map.Entries.Where(entry => !entry.Value.IsNull).Select(
                entry => (entry.Key, (object?)Value.Read(entry.Value, $"{name}.{Wording.Excerpt(entry.Key)}"))))
            : throw value.Mismatch(name, "a set of keys, such as {loading: 2}"),
        values => $"{{{string.Join(", ", values.All.Select(one => $"{YamlSyntax.Text(one.Name)}: {Value.Write(one.Value)}"))}}}",
        () => new() { ["type"] = "object", ["additionalProperties"] = Value.Schema() });

    /// <summary>The option that a key such as <c>options.loading</c> names. Null for any other key.</summary>
    public static string? Within(string key) => key.StartsWith(Prefix, StringComparison.Ordinal) ? key[Prefix.Length..] : null;

    /// <summary>Where the receiver's name ends in <c>receivers.NAME.KEY</c> or <c>receivers.NAME.options.KEY</c>.</summary>
    public static int DotBeforeKey(string path) => path.LastIndexOf('.') is var dot
        && path.AsSpan(0, dot + 1).EndsWith($".{Prefix}", StringComparison.OrdinalIgnoreCase) ? dot - Prefix.Length : dot;
}
