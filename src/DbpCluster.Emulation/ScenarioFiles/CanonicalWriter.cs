using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Yaml;
using DbpCluster.Phy.Channels.Selective;
using DbpCluster.Phy.Drops;

namespace DbpCluster.Emulation.ScenarioFiles;

/// <summary>Checks what was typed for a key, and writes it in the canonical form that stored scenarios use.</summary>
internal sealed class CanonicalWriter(ScenarioDocument document)
{
    private readonly HashSet<string> _files = [];
    private readonly bool _showsFullPaths = StoredFormat.IsVersion1(document.Open().Map);

    /// <summary>The value as YAML on one line.</summary>
    /// <exception cref="Phy.BadInputException">It does not suit the key.</exception>
    public string Yaml(Key key, YamlValue typed, string name) => Write(key, typed, name, file =>
    {
        _files.Add(file);
        return file;
    });

    /// <summary>The value as results show it, and whether that is free text, which may look like a number.</summary>
    /// <remarks>
    /// A file is shown by its name, with as many of its folders as tell it from the others that have been written. So it still
    /// names the same curve when it has moved. Format 1 had the full path.
    /// </remarks>
    public (string Text, bool IsText) Shown(Key key, YamlValue typed, string name)
    {
        Func<string, string> shorten = _showsFullPaths ? file => file : ShortestName;
        return typed.IsNull ? ("default", false)
            : key is not ValueKey plain ? (Write(key, typed, name, shorten), false)
            : document.Read(plain, typed, name) switch
            {
                string text => (plain.IsFile ? shorten(text) : text, true),
                var value and (ClusterLayout or CsiBlock or Places or AntennaPanel) => ($"{value}", value is Places),
                IReadOnlyList<double> { Count: 1 } one => (plain.Write(one)[1..^1], false),
                var value => (plain.Write(value), false),
            };
    }

    private string ShortestName(string file)
    {
        static string Ending(string path, int parts) => string.Join('/', path.Split('/', '\\').TakeLast(parts));
        return Enumerable.Range(1, file.Length)
            .Where(parts => _files.Count(other => Ending(other, parts) == Ending(file, parts)) == 1)
            .Select(parts => Ending(file, parts)).FirstOrDefault(file);
    }

    private string Write(Key key, YamlValue typed, string name, Func<string, string> spellFile)
    {
        if (typed.IsNull)
        {
            return "null";
        }

        if (key is ValueKey plain)
        {
            var value = document.Read(plain, typed, name);
            return plain.Write(plain.IsFile && value is string file ? spellFile(file) : value);
        }

        var section = (SectionKey)key;
        var all = (section.IsList ? typed.AsItems() : [typed]).Select(one => WriteSection(section, one, spellFile)).ToList();
        return all is [var only] ? only : YamlSyntax.List(all);
    }

    private string WriteSection(SectionKey section, YamlValue typed, Func<string, string> spellFile)
    {
        var keys = new Section(section, typed, document.Catalogue.Top);
        var given = section.ValueKeys.Where(keys.Has)
            .Select(key => (key.Name, Yaml: Write(key, keys.Value(key)!, key.Path, spellFile))).ToList();
        return given is [var only] && only.Name == section.Shorthand
            ? only.Yaml
            : $"{{{string.Join(", ", given.Select(one => $"{one.Name}: {one.Yaml}"))}}}";
    }
}
