using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace DbpCluster.Emulation.Yaml;

/// <summary>Turns YAML into values that know their lines, within bounds on nesting and on what aliases expand to.</summary>
/// <remarks>
/// It reads YamlDotNet's events, not its representation model. That model overflows the stack on a key such as <c>*a</c> after
/// <c>&amp;a [*a]</c>, never finishes hashing a key of nested aliases, and gives no line for an unclosed bracket.
/// </remarks>
internal sealed class YamlTree
{
    private const int DeepestNesting = 16;
    private const int MostValues = 100_000;
    private const string MergeKey = "<<";

    private readonly Dictionary<AnchorName, (YamlValue Value, int Count)> _anchors = [];
    private readonly string[] _lines;
    private readonly Place _source;
    private readonly Parser _parser;
    private int _count;

    private YamlTree(string text, Place source)
    {
        (_lines, _source) = (YamlSyntax.TidyLines(text), source);
        _parser = new Parser(new StringReader(string.Join('\n', _lines)));
    }

    /// <summary>The text's one document, which is an empty value where the text holds only comments.</summary>
    public static YamlValue Parse(string text, Place source)
    {
        var tree = new YamlTree(text, source);
        try
        {
            return tree.ReadDocument();
        }
        catch (YamlException error)
        {
            throw YamlSyntax.Refusal(source, tree._lines, error.Start.Line, error.End.Line, error.Message);
        }
        catch (Exception error) when (error is InvalidOperationException or ArgumentOutOfRangeException or OverflowException)
        {
            // The scanner gives up in these ways on some unclosed brackets and on escapes that are no character.
            var line = tree._parser.Current?.End.Line ?? 1;
            throw YamlSyntax.Refusal(source, tree._lines, line, line + 1, "A bracket, a quote or an escape is not complete.");
        }
    }

    private YamlValue ReadDocument()
    {
        YamlValue document = new YamlScalar(_source, "");
        _parser.Consume<StreamStart>();
        while (_parser.TryConsume<DocumentStart>(out var start))
        {
            var next = Read(depth: 0);
            document = document.IsEmpty ? next
                : next.IsEmpty ? document
                : throw PlaceOf(start).Refusal("a second document starts here, but a file holds one scenario.");
            _parser.Consume<DocumentEnd>();
        }

        return document;
    }

    private YamlValue Read(int depth)
    {
        if (_parser.TryConsume<AnchorAlias>(out var alias))
        {
            if (!_anchors.TryGetValue(alias.Value, out var anchored))
            {
                var name = Wording.Excerpt(alias.Value.Value);
                throw PlaceOf(alias).Refusal($"*{name} has no anchor &{name} that ends before it. If it is text, quote it.");
            }

            Count(alias, anchored.Count);
            return anchored.Value;
        }

        var (start, before) = (_parser.Consume<NodeEvent>(), _count);
        var place = PlaceOf(start);
        Count(start, 1);
        if (depth > DeepestNesting)
        {
            throw place.Refusal($"values are nested more than {DeepestNesting} deep, which no scenario needs.");
        }

        if (!start.Tag.IsEmpty && !start.Tag.Value.StartsWith("tag:yaml.org,2002:", StringComparison.Ordinal))
        {
            throw place.Refusal($"a scenario has no tags such as {Wording.Excerpt(start.Tag.Value)}. If it is text, quote it.");
        }

        YamlValue value = start switch
        {
            Scalar scalar => new YamlScalar(place, scalar.Value, scalar.Style == ScalarStyle.Plain),
            MappingStart map => ReadMap(place, depth, isIndented: map.Style == MappingStyle.Block),
            _ => ReadList(place, depth),
        };
        if (!start.Anchor.IsEmpty)
        {
            _anchors[start.Anchor] = (value, _count - before);
        }

        return value;
    }

    private YamlList ReadList(Place place, int depth)
    {
        List<YamlValue> items = [];
        while (!_parser.TryConsume<SequenceEnd>(out _))
        {
            items.Add(Read(depth + 1));
        }

        return new YamlList(place, items);
    }

    private YamlMap ReadMap(Place place, int depth, bool isIndented)
    {
        OrderedDictionary<string, YamlEntry> entries = [];
        while (!_parser.TryConsume<MappingEnd>(out _))
        {
            var typed = Read(depth + 1);
            var key = YamlMap.Normalize((typed as YamlScalar)?.Text
                ?? throw typed.Place.Refusal($"a key must be a word, but this one is {typed.Shown}."));
            if (isIndented && YamlSyntax.IndentationFault(_lines, typed.Place.Line) is { } fault)
            {
                throw typed.Place.Refusal(fault);
            }

            if (!entries.TryAdd(key, new YamlEntry(typed.Place, key, Read(depth + 1)) { Typed = ((YamlScalar)typed).Text }))
            {
                throw typed.Place.Refusal(
                    $"the key {typed.Shown} is a duplicate of the one on line {entries[key].Place.Line}. Keep one of the two.");
            }
        }

        foreach (var merged in entries.Remove(MergeKey, out var merge) ? merge.Value.AsItems() : [])
        {
            var map = merged as YamlMap
                ?? throw merge!.Place.Refusal(
                    $"{MergeKey} is {merged.Shown}, but must be a set of keys, as in {MergeKey}: *name.");
            foreach (var entry in map.Entries)
            {
                entries.TryAdd(entry.Key, entry);
            }
        }

        return new YamlMap(place, [.. entries.Values]);
    }

    private void Count(ParsingEvent at, int values)
    {
        _count += values;
        if (_count > MostValues)
        {
            throw PlaceOf(at).Refusal($"with its aliases expanded the scenario exceeds the limit of {MostValues:N0} values.");
        }
    }

    private Place PlaceOf(ParsingEvent at) => _source with { Line = at.Start.Line };
}
