using System.CommandLine;
using DbpCluster.Emulation.Plugins;

namespace DbpCluster.Cli.Commands;

/// <summary><c>--plugin</c> and <c>--python</c>: the only way in which a user's code comes to run.</summary>
internal sealed class PluginArguments(DbpCommand command)
{
    private readonly Option<string[]> _files = command.Take(new Option<string[]>("--plugin")
    {
        Description = "Run the detectors of this Python file or .NET assembly. It is code, so it must be one that you trust",
        HelpName = "FILE",
    });

    private readonly Option<string?> _python = command.Take(new Option<string?>("--python")
    {
        Description = $"The interpreter for a plug-in. Default: ${PythonInterpreter.Variable}, or the first on the PATH",
        HelpName = "PROGRAM",
    });

    /// <summary>
    /// Loads them, each for so many threads. An empty name is none, so that a script can pass on an unset variable.
    /// </summary>
    public PluginSet Load(ParseResult arguments, int threads, CancellationToken stop) => new(
        Files(arguments), new PluginSettings(arguments.GetValue(_python), PluginProcessEntry.Command, threads), stop);

    /// <summary>The same options, for a process that this one starts in its own working folder.</summary>
    public IEnumerable<string> Words(ParseResult arguments) => Files(arguments).SelectMany(file => new[] { _files.Name, file })
        .Concat(arguments.GetValue(_python) is { } python ? [_python.Name, python] : []);

    private IEnumerable<string> Files(ParseResult arguments) => (arguments.GetValue(_files) ?? []).Where(file => file != "");
}
