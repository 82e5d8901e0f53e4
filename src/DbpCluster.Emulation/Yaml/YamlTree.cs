using YamlDotNet.Core;
using YamlDotNet.Core.Events;
using YamlDotNet.RepresentationModel;

namespace DbpCluster.Emulation.Yaml;

/// <summary>Loads YAML with YamlDotNet, and gives values that know their lines, with aliases and merges expanded.</summary>
internal sealed class YamlTree(string[] lines, Place source)
{
    private const int DeepestNesting = 16;
    private const int MostValues = 100_000;
    private const string MergeKey = "<<";

    // What an anchor stands for, and how many values that is. All its aliases share it.
    private readonly Dictionary<YamlNode, (YamlValue Value, int Count)> _anchored = new(ReferenceEqualityComparer.Instance);
    private int _count;

    /// <summary>The text's one document, which is an empty value where the text holds only comments.</summary>
    public static YamlValue Parse(string text, Place source)
    {
        var tree = new YamlTree(YamlSyntax.TidyLines(text), source);
        return tree.Load().Select(document => tree.Read(document.RootNode, 0)).Where(value => !value.IsEmpty).ToList() switch
        {
            [] => new YamlScalar(source, ""),
            [var only] => only,
            var all => throw all[1].Place.Refusal("a second document starts here, but a file holds one scenario."),
        };
    }

    private YamlStream Load()
    {
        var (text, stream) = (string.Join('\n', lines), new YamlStream());
        var parser = new Parser(new StringReader(text));
        try
        {
            RequireLoadable(parser);
            stream.Load(new StringReader(text));
            return stream;
        }
        catch (YamlException error)
        {
            throw YamlSyntax.Refusal(source, lines, error.Start.Line, error.End.Line, error.Message);
        }
        catch (Exception error) when (error is InvalidOperationException or ArgumentOutOfRangeException or OverflowException)
        {
            // The scanner gives up in these ways on some unclosed brackets and on escapes that are no character.
            var line = parser.Current?.End.Line ?? 1;
            throw YamlSyntax.Refusal(source, lines, line, line + 1, "A bracket, a quote or an escape is not complete.");
        }
    }

    // The library's loader overflows the stack on deep nesting, and on a key that is an alias of a list which holds itself.
    // It also gives no line for an unknown alias.
    private void RequireLoadable(Parser parser)
    {
        var (inMap, isKey, anchors) = (new Stack<bool>([false]), false, new HashSet<AnchorName>());
        while (parser.MoveNext() && parser.Current is { } next)
        {
            Require(!isKey || next is Scalar or MappingEnd, next.Start, "a key must be a word. If this one is text, quote it.");
            Require(inMap.Count <= DeepestNesting, next.Start, $"values are nested more than {DeepestNesting} deep.");
            anchors.Add((next as NodeEvent)?.Anchor ?? default);
            Require(
                next is not AnchorAlias alias || anchors.Contains(alias.Value), next.Start,
                "the alias that starts with * has no anchor before it. If it is text, quote it.");
            if (next is MappingStart or SequenceStart)
            {
                inMap.Push(next is MappingStart);
            }
            else if (next is MappingEnd or SequenceEnd)
            {
                inMap.Pop();
            }

            isKey = inMap.Peek() && (!isKey || next is MappingEnd);
        }
    }

    private YamlValue Read(YamlNode node, int depth)
    {
        var (before, isKnown) = (_count, _anchored.TryGetValue(node, out var known));
        Require(
            (_count += isKnown ? known.Count : 1) <= MostValues && depth <= DeepestNesting, node.Start,
            "with its aliases expanded the scenario has too many values, or is nested too deeply.");
        Require(
            node.Tag.IsEmpty || node.Tag.Value.StartsWith("tag:yaml.org,2002:", StringComparison.Ordinal), node.Start,
            "a scenario has no tags, such as !include. If it is text, quote it.");
        var place = source with { Line = node.Start.Line };
        var value = isKnown ? known.Value : node switch
        {
            YamlScalarNode scalar => new YamlScalar(place, scalar.Value ?? "", scalar.Style == ScalarStyle.Plain),
            YamlSequenceNode list => new YamlList(place, [.. list.Select(item => Read(item, depth + 1))]),
            _ => new YamlMap(place, [.. Entries((YamlMappingNode)node, depth)]),
        };
        if (!node.Anchor.IsEmpty)
        {
            _anchored[node] = (value, _count - before);
        }

        return value;
    }

    private IEnumerable<YamlEntry> Entries(YamlMappingNode map, int depth)
    {
        OrderedDictionary<string, YamlEntry> entries = [];
        foreach (var (node, value) in map)
        {
            var typed = (YamlScalar)Read(node, depth);
            var key = YamlMap.Normalize(typed.Text);
            if (map.Style == MappingStyle.Block && YamlSyntax.IndentationFault(lines, typed.Place.Line) is { } fault)
            {
                throw typed.Place.Refusal(fault);
            }

            if (!entries.TryAdd(key, new YamlEntry(typed.Place, key, Read(value, depth + 1)) { Typed = typed.Text }))
            {
                throw typed.Place.Refusal(
                    $"the key {typed.Shown} is a duplicate of the one on line {entries[key].Place.Line}. Keep one of the two.");
            }
        }

        var merged = (entries.Remove(MergeKey, out var merge) ? merge.Value.AsItems() : []).SelectMany(
            other => (other as YamlMap)?.Entries ?? throw other.Mismatch(MergeKey, $"a set of keys, as in {MergeKey}: *name"));
        return entries.Values.Concat(merged).DistinctBy(entry => entry.Key);
    }

    private void Require(bool holds, Mark at, string complaint)
    {
        if (!holds)
        {
            throw (source with { Line = at.Line }).Refusal(complaint);
        }
    }
}
