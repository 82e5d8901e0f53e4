using System.CommandLine;
using DbpCluster.Cli.Startup;
using DbpCluster.Cli.Terminal;
using DbpCluster.Emulation.Plugins;

namespace DbpCluster.Cli.Options;

/// <summary><c>--plugin</c> and <c>--python</c>. A user's code runs only through these options.</summary>
internal sealed class PluginFileOptions(Command command)
{
    private readonly Option<string[]> _files = command.AddOption<string[]>(
        "--plugin", "FILE", "Load the detectors and precoders of this .py or .dll file. Its code will run, so you must trust it");

    private readonly Option<string> _python = command.AddText(
        "--python", "PROGRAM", $"The Python for plug-ins. Default: ${PythonInterpreter.Variable}, or the first on the PATH");

    /// <summary>Loads the plug-ins, each in so many processes.</summary>
    public PluginSet Load(ParseResult arguments, CommandContext context, int processes) => new(
        Files(arguments, context),
        new PluginSettings(
            Python(arguments, context), [.. context.Program, PluginProcessEntry.Word], processes, context.Folder,
            context.Variable, context.Tell),
        context.Stop);

    /// <summary>The same options, for the command line of a child process.</summary>
    public IEnumerable<string> Words(ParseResult arguments, CommandContext context) =>
        Files(arguments, context).SelectMany(file => new[] { _files.Name, file })
            .Concat(Python(arguments, context) is { } python ? [_python.Name, python] : []);

    // A name without a folder is looked for on the PATH.
    private string? Python(ParseResult arguments, CommandContext context) =>
        arguments.GetValue(_python) is var python && Path.GetFileName(python) == python ? python : context.PathOf(python);

    // An empty name is ignored, so that a script can pass an unset variable.
    private IEnumerable<string> Files(ParseResult arguments, CommandContext context) =>
        (arguments.GetValue(_files) ?? []).Where(file => file != "").Select(file => context.PathOf(file));
}
