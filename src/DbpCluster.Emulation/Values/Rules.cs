using System.Globalization;
using System.Text.Json.Nodes;
using DbpCluster.Emulation.Yaml;
using DbpCluster.Phy.Catalogues;

namespace DbpCluster.Emulation.Values;

/// <summary>What a key's value may be: how it is read and written, and how the JSON schema describes it.</summary>
/// <param name="Read">Takes the value and what to call it in a refusal.</param>
/// <param name="Write">Gives YAML on one line.</param>
/// <param name="Schema">Runs only when the schema is asked for.</param>
internal sealed record Rule<T>(Func<YamlValue, string, T> Read, Func<T, string> Write, Func<JsonObject> Schema);

/// <summary>The rules for single values: numbers, choices, text, rates and times.</summary>
internal static class Rules
{
    /// <summary>It also takes the words of YAML 1.1, which Python's writers and readers still use.</summary>
    public static Rule<bool> Flag { get; } = new(
        (value, name) => Letters(TextOf(value)) switch
        {
            "true" or "yes" or "on" => true,
            "false" or "no" or "off" => false,
            _ => throw value.Mismatch(name, "true or false"),
        },
        flag => flag ? "true" : "false",
        () => new() { ["type"] = "boolean" });

    public static Rule<long> Whole(long least, long most) => new(
        InRange(Quantities.Whole, least, most, $"a whole number from {least} to {most}"),
        number => number.ToString(CultureInfo.InvariantCulture),
        () => new() { ["type"] = "integer", ["minimum"] = least, ["maximum"] = most });

    public static Rule<int> Count(int least, int most)
    {
        var whole = Whole(least, most);
        return new((value, name) => (int)whole.Read(value, name), number => whole.Write(number), whole.Schema);
    }

    public static Rule<double> Number(double least, double most, bool aboveLeast = false) => new(
        aboveLeast
            ? InRange(Quantities.Number, Math.BitIncrement(least), most, $"a number above {least} and at most {most}")
            : InRange(Quantities.Number, least, most, $"a number from {least} to {most}"),
        YamlSyntax.Number,
        () => new() { ["type"] = "number", [aboveLeast ? "exclusiveMinimum" : "minimum"] = least, ["maximum"] = most });

    public static Rule<string> Text(int longest) => new(
        (value, name) => TextOf(value) is var text && !string.IsNullOrWhiteSpace(text) && text.Length <= longest
            ? text
            : throw value.Mismatch(
                name, $"text of 1 to {longest} characters", value is YamlScalar ? "" : " If it is text, quote it."),
        YamlSyntax.Text,
        () => new() { ["type"] = "string", ["minLength"] = 1, ["maxLength"] = longest });

    /// <summary>One of some names, in any letter case and with or without hyphens: 16QAM, 16-QAM, per_user.</summary>
    public static Rule<T> Choice<T>(IEnumerable<T> choices, Func<T, string> nameOf, string advice = "") => new(
        (value, name) => Matches(choices, nameOf, TextOf(value)) is [var chosen]
            ? chosen
            : throw value.Mismatch(
                name,
                $"one of {string.Join(", ", choices.Select(nameOf))}",
                TextOf(value) == "" ? ""
                : TextOf(value).Contains(',') ? " A list needs brackets, as in [a, b]."
                : Spelling.Suggestion(TextOf(value), choices.Select(nameOf)) + advice),
        nameOf,
        () => new() { ["enum"] = new JsonArray([.. choices.Select(choice => JsonValue.Create(nameOf(choice)))]) });

    public static Rule<T> Choice<T>()
        where T : struct, Enum => Choice(Enum.GetValues<T>(), choice => choice.ToString().ToLowerInvariant());

    public static Rule<T> Choice<T>(Registry<T> registry)
        where T : Entry => Choice(registry.Entries, entry => entry.Name);

    public static Rule<double> Rate(double least, double most) => new(
        InRange(
            Quantities.Rate, least, most,
            $"{Quantities.RateForm}, from {Quantities.FormatRate(least)} to {Quantities.FormatRate(most)}"),
        Quantities.FormatRate,
        () => SchemaParts.AnyOf(SchemaParts.WithUnit("[kMGT]?(bit|bit/s|bps)"), Number(least, most).Schema()));

    public static Rule<TimeSpan> Time(TimeSpan most) => new(
        InRange(
            Quantities.Time, TimeSpan.Zero, most,
            $"a time with its unit, such as 2ms or 250us, from 0 to {Quantities.FormatTime(most)}"),
        Quantities.FormatTime,
        () => SchemaParts.AnyOf(SchemaParts.WithUnit("(s|ms|us)"), new() { ["const"] = 0 }));

    public static Rule<double> Quantity(string unit, double least, double most, string example) => Quantity(
        unit, quantity => quantity >= least && quantity <= most,
        $"a number with its unit, such as {example}, from {Quantities.Format(least, unit)} to {Quantities.Format(most, unit)}");

    public static Rule<double> Quantity(string unit, double[] choices) =>
        Quantity(unit, choices.Contains, $"one of {string.Join(", ", choices.Select(one => Quantities.Format(one, unit)))}");

    private static Rule<double> Quantity(string unit, Func<double, bool> allows, string expected) => new(
        Reader(text => Quantities.In(unit, text), allows, expected),
        quantity => Quantities.Format(quantity, unit),
        () => SchemaParts.AnyOf(
            SchemaParts.WithUnit($"({string.Join('|', Quantities.UnitsOf(unit).Select(one => one.Name))})"),
            new() { ["type"] = "number", ["minimum"] = 0 }));

    // The exact name is tried first, since a sweep reads its scenario once for every curve.
    private static List<T> Matches<T>(IEnumerable<T> choices, Func<T, string> nameOf, string text) =>
        choices.Where(choice => nameOf(choice) == text).ToList() is [_] exact
            ? exact
            : [.. choices.Where(choice => Spellings(nameOf(choice)).Contains(Letters(text)))];

    private static string TextOf(YamlValue value) => (value as YamlScalar)?.Text ?? "";

    private static Func<YamlValue, string, T> InRange<T>(Func<string, T?> parse, T least, T most, string expected)
        where T : struct, IComparable<T> => Reader(parse, one => one.CompareTo(least) >= 0 && one.CompareTo(most) <= 0, expected);

    private static Func<YamlValue, string, T> Reader<T>(Func<string, T?> parse, Func<T, bool> allows, string expected)
        where T : struct => (value, name) => parse(TextOf(value)) is { } number && allows(number) ? number : throw value.Mismatch(
            name, expected, TextOf(value).Contains(',') ? " Write a number with a decimal point and no comma." : "");

    private static string Letters(string text) =>
        string.Concat(text.Where(letter => letter is not ('-' or '_') && !char.IsWhiteSpace(letter))).ToLowerInvariant();

    // 16qam is also written QAM16.
    private static string[] Spellings(string name)
    {
        var word = name.AsSpan().IndexOfAnyExceptInRange('0', '9');
        return [Letters(name), Letters(name[word..] + name[..word])];
    }
}
