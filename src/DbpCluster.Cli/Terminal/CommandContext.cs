using System.Diagnostics.CodeAnalysis;
using DbpCluster.Emulation;

namespace DbpCluster.Cli.Terminal;

/// <summary>What a command takes from its process. Tests pass their own, and so run many commands in one process.</summary>
/// <param name="Output">Standard output, for results.</param>
/// <param name="Errors">Standard error, for progress and messages.</param>
/// <param name="Folder">The working folder. If it is empty, paths stay as typed, and so start from the process's own.</param>
/// <param name="Variable">Reads an environment variable.</param>
/// <param name="Clock">Times the progress lines, and how long nodes wait for each other.</param>
/// <param name="Program">The command that starts dbp in another process, without arguments.</param>
/// <param name="Stop">Set by Ctrl-C, SIGTERM or SIGHUP.</param>
internal sealed record CommandContext(
    TextWriter Output, TextWriter Errors, string Folder, Func<string, string?> Variable, TimeProvider Clock, string[] Program,
    CancellationToken Stop)
{
    /// <summary>Whether <see cref="Errors"/> is a terminal.</summary>
    public bool IsTerminal { get; init; }

    /// <summary>The path that the user typed, starting from the working folder.</summary>
    [return: NotNullIfNotNull(nameof(typed))]
    public string? PathOf(string? typed) => string.IsNullOrWhiteSpace(typed) ? typed : Path.Combine(Folder, typed);

    /// <summary>For a word that is a file's path if that file exists, and otherwise the name of a scenario or an array.</summary>
    [return: NotNullIfNotNull(nameof(typed))]
    public string? PathOrName(string? typed) => Path.Exists(PathOf(typed)) ? PathOf(typed) : typed;

    /// <summary>Writes one line of results. Control characters are escaped.</summary>
    public void Print(string line) => Output.WriteLine(PlainText.Line(line));

    /// <summary>Writes one line on standard error. Control characters are escaped.</summary>
    public void Tell(string line) => Errors.WriteLine(PlainText.Line(line));

    public void TellEach(IEnumerable<string> lines) => lines.ToList().ForEach(Tell);
}
