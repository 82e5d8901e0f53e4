using System.Text.RegularExpressions;

namespace DbpCluster.Cli.Tests;

/// <summary>Which folder of a project uses which. It reads the source, since compiled code does not name constants.</summary>
/// <remarks>A folder is named by its path in the project, such as <c>Radio/Slots</c>. The project's root is <c>.</c>.</remarks>
internal sealed partial class FolderGraph
{
    // For each pair of folders, the first file and name that link them.
    private readonly Dictionary<(string From, string To), string> _uses = [];

    public FolderGraph(string project)
    {
        var files = Directory.GetFiles(project, "*.cs", SearchOption.AllDirectories).Order()
            .Select(path => new SourceFile(Path.GetRelativePath(project, path), File.ReadAllText(path)))
            .Where(file => file.Folder.Split('/')[0] is not ("bin" or "obj")).ToList();
        var declarers = files.SelectMany(file => Declaration().Matches(file.Code), (file, match) => (file, match))
            .ToLookup(one => one.match.Groups["name"].Value, one => one.file);
        Folders = [.. files.Select(file => file.Folder).Distinct()];
        foreach (var file in files)
        {
            var mentions = Mention().Matches(file.Code).Select(one => (one.Groups[1].Value, one.Groups[2].Value));
            foreach (var (qualifier, name) in mentions.Distinct())
            {
                // The nearest declaration hides the others.
                var owner = declarers[name].Where(other => file.CanName(other, qualifier, name))
                    .OrderByDescending(other => other.Folder == file.Folder).FirstOrDefault();
                if (owner is not null && owner.Folder != file.Folder)
                {
                    _uses.TryAdd((file.Folder, owner.Folder), $"{file.Name} uses {name} of {owner.Name}");
                }
            }
        }
    }

    public IReadOnlyList<string> Folders { get; }

    /// <summary>The shortest chain of uses that leads from one folder to another, or null if there is none.</summary>
    /// <remarks>A chain from a folder to itself is a cycle.</remarks>
    public string? Chain(string from, string to)
    {
        Assert.Subset(Folders.ToHashSet(), new HashSet<string> { from, to });
        Dictionary<string, string> reached = [];
        for (Queue<(string Folder, string Chain)> open = new([(from, "")]); open.TryDequeue(out var step);)
        {
            foreach (var ((_, next), use) in _uses.Where(use => use.Key.From == step.Folder))
            {
                if (reached.TryAdd(next, $"{step.Chain}{use}. "))
                {
                    open.Enqueue((next, reached[next]));
                }
            }
        }

        return reached.GetValueOrDefault(to)?.TrimEnd();
    }

    /// <summary>One cycle for each folder that is part of any.</summary>
    public IEnumerable<string> Cycles() => Folders.Select(folder => Chain(folder, folder)).OfType<string>();

    // A type at the top of its file, or an extension method.
    [GeneratedRegex(
        @"^(?:public|internal) (?:\w+ )*?(?:class|struct|interface|enum|record|delegate \S+) (?!struct|class)(?<name>\w+)"
        + @"|\b(?<name>\w+)(?:<[\w, ]+>)?\(\s*this \w",
        RegexOptions.Multiline)]
    private static partial Regex Declaration();

    // A name in capitals, and the word and dot before it, if any.
    [GeneratedRegex(@"\b(?<=(\w*\.)?)([A-Z]\w*)")]
    private static partial Regex Mention();

    // Comments, and strings that hold no code.
    [GeneratedRegex("""//.*|(?<![$"])"(?:[^"\\\n{}]|\\.)*"|^namespace .*""", RegexOptions.Multiline)]
    private static partial Regex NotCode();

    private sealed class SourceFile(string path, string text)
    {
        public string Name { get; } = path.Replace('\\', '/');

        public string Folder => Name.LastIndexOf('/') is > 0 and var end ? Name[..end] : ".";

        public string Namespace { get; } = Regex.Match(text, @"^namespace ([\w.]+)", RegexOptions.Multiline).Groups[1].Value;

        public string Code { get; } = NotCode().Replace(text, "");

        /// <summary>Whether this mention can mean what the other file declares.</summary>
        public bool CanName(SourceFile other, string qualifier, string name) =>
            (qualifier != "" && $"{other.Namespace}.".EndsWith($".{qualifier}", StringComparison.Ordinal))
            || (Sees(other.Namespace) && (qualifier == "" || Regex.IsMatch(other.Code, $@"\b{name}(<.*>)?\(\s*this ")));

        private bool Sees(string space) => $"{Namespace}.".StartsWith($"{space}.", StringComparison.Ordinal)
            || Code.Contains($"using {space};", StringComparison.Ordinal);
    }
}
