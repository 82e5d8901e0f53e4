using System.Globalization;
using System.Text.RegularExpressions;
using DbpCluster.Arrays.Storage;

namespace DbpCluster.Arrays.Octave;

/// <summary>
/// Reads what Octave's plain <c>save</c> writes: for each variable, lines such as <c># type: matrix</c>, then its values.
/// </summary>
internal sealed partial class OctaveTextReader(string text)
{
    private int _position;

    /// <summary>A variable's entries, under whatever name it is reached by.</summary>
    private delegate IEnumerable<ArrayEntry> Value(string name);

    public static bool Recognizes(string text) => Start().IsMatch(text);

    public static List<ArrayEntry> List(string text)
    {
        // Octave ends every variable with a line feed, so a last number without one may have lost digits.
        Damage.Unless(text.EndsWith('\n'), "its last line has no line break");
        var (reader, entries) = (new OctaveTextReader(text), new List<ArrayEntry>());
        while (Variable().IsMatch(text, reader._position))
        {
            var (name, value) = reader.Next(depth: 0);
            entries.AddRange(value(name));
        }

        return entries;
    }

    private static long Whole(string word) =>
        long.TryParse(word, NumberStyles.Integer, CultureInfo.InvariantCulture, out var number) && number >= 0
            ? number
            : throw new InvalidDataException($"'{Wording.Excerpt(word)}' should be a length");

    /// <summary>The numbers in a variable's text. A complex value is two, as in <c>(1,-2)</c>.</summary>
    private static Numbers Values(string name, ReadOnlySpan<char> body, double count)
    {
        var values = new List<double>();
        foreach (var range in body.SplitAny(" \t\n(),"))
        {
            var word = body[range];
            if (!word.IsEmpty)
            {
                values.Add(word switch
                {
                    "Inf" => double.PositiveInfinity,
                    "-Inf" => double.NegativeInfinity,
                    "NA" => double.NaN,
                    _ => double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
                        ? number
                        : throw new InvalidDataException(
                            $"'{name}' holds '{Wording.Excerpt(word.ToString())}', which is not a number"),
                });
            }
        }

        Damage.Unless(values.Count == count, $"'{name}' should have {count:N0} numbers, but has {values.Count:N0}");
        return Numbers.Of(values);
    }

    private (string Name, Value Value) Next(int depth)
    {
        var start = Variable().Match(text, _position);
        Damage.Unless(
            start.Success && depth < Limits.Nesting, "a struct or cell array lacks an element, or is nested too deeply");
        _position = start.Index + start.Length;
        var type = start.Groups["type"].Value;
        if (type is "string" or "sq_string" && Key("elements") == "1" && Key("length") is { } length)
        {
            var line = Letters(Whole(length));
            return (start.Groups["name"].Value, name => [ArrayEntry.Text(name, [1, line.Length], () => line)]);
        }

        var axes = Key("ndims") is null ? null : Line().Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(Whole).ToArray();
        long[] shape = axes ?? [Whole(Key("rows") ?? "1"), Whole(Key("columns") ?? "1")];
        Damage.Unless(shape.Length is >= 2 and <= Limits.Rank, "a variable has an impossible shape");
        return (start.Groups["name"].Value, type == "cell" ? Cells(shape, depth) : Rest(type, shape, axes is null, depth));
    }

    private Value Cells(long[] shape, int depth)
    {
        var elements = Inner(Limits.Count(shape), depth);
        return name => [ArrayEntry.Cells(name, shape, (index, element) => elements[index].Value(element))];
    }

    private Value Rest(string type, long[] shape, bool isByRows, int depth)
    {
        var end = Variable().Match(text, _position) is { Success: true } next ? next.Index : text.Length;
        var body = text.AsMemory(_position, end - _position);
        _position = end;
        if (OctaveTypes.IsNumeric(type))
        {
            return name => [Numeric(name, type, shape, isByRows, body)];
        }

        // A struct, an object or a function says how many of the variables that follow are its own.
        var inner = Inner(InnerCount().Match(body.ToString()) is { Success: true } own ? Whole(own.Groups[1].Value) : 0, depth);
        return name => type switch
        {
            "scalar struct" => Fields(name),
            "struct" => OctaveTypes.Structs(name, [.. Fields(name)]),
            _ => [OctaveTypes.Other(name, type)],
        };

        IEnumerable<ArrayEntry> Fields(string name) => inner.SelectMany(field => field.Value($"{name}.{field.Name}"));
    }

    /// <summary>
    /// A matrix with <c># rows</c> has a row to a line. One with <c># ndims</c> has its values in MATLAB's order.
    /// </summary>
    private static ArrayEntry Numeric(string name, string type, long[] shape, bool isByRows, ReadOnlyMemory<char> body)
    {
        var isComplex = type.Contains("complex", StringComparison.Ordinal);
        return ArrayEntry.Numeric(name, shape, type, isComplex, isComplex ? 16 : 8, () =>
        {
            var values = Values(name, body.Span, Limits.Count(shape) * (isComplex ? 2 : 1));
            return new NumericArray(
                name, shape, Layout.Matlab, Ordered(isComplex ? values.EveryOther(0) : values),
                isComplex ? Ordered(values.EveryOther(1)) : null);
        });

        Numbers Ordered(Numbers part) =>
            isByRows ? part.Rearranged(index => (int)((index % shape[0] * shape[1]) + (index / shape[0]))) : part;
    }

    private List<(string Name, Value Value)> Inner(double count, int depth)
    {
        var variables = new List<(string, Value)>();
        while (variables.Count < count)
        {
            variables.Add(Next(depth + 1));
        }

        return variables;
    }

    /// <summary>The value of the next line, if that is <c># key: value</c>.</summary>
    private string? Key(string key) =>
        text.AsSpan(_position).StartsWith($"# {key}:") ? Line()[(key.Length + 3)..].Trim() : null;

    private string Line()
    {
        var start = _position;
        _position = text.IndexOf('\n', start) is >= 0 and var end ? end + 1 : throw new EndOfStreamException();
        return text[start..(_position - 1)];
    }

    /// <summary>Text whose length counts the bytes of its UTF-8. It may have several lines.</summary>
    private string Letters(long bytes)
    {
        var start = _position;
        for (; bytes > 0 && _position < text.Length - 1; _position++)
        {
            bytes -= text[_position] switch { < '\u0080' => 1, < '\u0800' or (>= '\uD800' and <= '\uDFFF') => 2, _ => 3 };
        }

        return text[start.._position];
    }

    [GeneratedRegex(@"\A(?:[ \t]*(?:#.*)?\n){0,20}?# name: .*\n# type: ")]
    private static partial Regex Start();

    [GeneratedRegex(@"^# name: (?<name>.*?)[ \t]*\n# type: (?:global )?(?<type>.*?)[ \t]*\n", RegexOptions.Multiline)]
    private static partial Regex Variable();

    [GeneratedRegex(@"(?:\A|\n)# length: ([0-9]+)[ \t]*\n\z")]
    private static partial Regex InnerCount();
}
