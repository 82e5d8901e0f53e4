using System.CommandLine;
using DbpCluster.Cli.Terminal;
using DbpCluster.Emulation.ScenarioFiles;
using DbpCluster.Emulation.Scenarios;

namespace DbpCluster.Cli.Options;

/// <summary>The argument that names a scenario, and the options that change it.</summary>
internal sealed class ScenarioOptions(Command command, string description, bool canSweep = false)
{
    /// <summary>How the help of most commands begins to describe the argument.</summary>
    public const string FileOrName = "A scenario file, or a name from 'dbp scenarios'.";

    private readonly Argument<string?> _name = command.AddArgument<string?>("SCENARIO", description, optional: true);

    private readonly Option<string[]> _set = command.AddOption<string[]>(
        "--set", "KEY=VALUE", "Change a scenario key. Dots reach nested keys, as in channel.coherence=1");

    private readonly Option<string[]>? _sweep = !canSweep ? null : command.AddOption<string[]>(
        "--sweep", "KEY=VALUES", "Run each value of a scenario key, as in 'users=[8,16]'. Several sweeps give every combination");

    /// <summary>The path of the scenario's file, or the name of a built-in scenario.</summary>
    public string? Name(ParseResult arguments, CommandContext context) => context.PathOrName(arguments.GetValue(_name));

    public bool HasChanges(ParseResult arguments) => arguments.GetValue(_set) is [_, ..] || Sweeps(arguments) is [_, ..];

    public ScenarioDocument Load(ParseResult arguments, CommandContext context, long? frames, Catalogue? catalogue) =>
        ScenarioDocument.Load(Name(arguments, context), arguments.GetValue(_set) ?? [], frames, Sweeps(arguments), catalogue) with
        {
            WorkingFolder = context.Folder,
        };

    private string[]? Sweeps(ParseResult arguments) => _sweep is null ? null : arguments.GetValue(_sweep);
}
