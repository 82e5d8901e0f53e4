using System.CommandLine;
using DbpCluster.Cli.Options;
using DbpCluster.Cli.Terminal;
using DbpCluster.Emulation;
using DbpCluster.Emulation.Plugins;
using DbpCluster.Emulation.ScenarioFiles;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Phy;

namespace DbpCluster.Cli.Commands;

internal sealed class ScenariosCommand : DbpCommand
{
    private readonly ScenarioOptions _scenario;
    private readonly PluginFileOptions _plugins;
    private readonly Option<bool> _schema;

    public ScenariosCommand()
        : base("scenarios", "List the built-in scenarios, print one to start from, or check a file",
            "dbp scenarios default > mine.yaml")
    {
        _scenario = new(
            this, "A built-in scenario to print, or a file to check and print with every default filled in", canSweep: true);
        _plugins = new(this);
        _schema = this.AddFlag("--schema", "Print the JSON schema of scenario files, for an editor");
    }

    public override Task<ExitStatus> RunAsync(ParseResult arguments, CommandContext context)
    {
        using var plugins = _plugins.Load(arguments, context, processes: 1);
        var name = _scenario.Name(arguments, context);
        var text = (arguments.GetValue(_schema), name, _scenario.HasChanges(arguments)) switch
        {
            (true, null, false) => ScenarioSchema.Text(plugins.Catalogue),
            (true, _, _) => throw new BadInputException("--schema is the same for every scenario, so give it alone."),
            (_, null, false) => BuiltInScenarios.Listing() + Listing(plugins.Catalogue),
            (_, not null, false) when BuiltInScenarios.UnlessFile(name) is { } builtIn => builtIn,
            _ => Checked(SweepReader.Read(_scenario.Load(arguments, context, frames: null, plugins.Catalogue)), context),
        };
        context.Output.Write(text);
        return Task.FromResult(ExitStatus.Done);
    }

    private static string Listing(Catalogue catalogue) =>
        string.Concat(catalogue.PluginKinds.Select(kind => $"\n{PlainText.Line(kind.Usage)}\n"));

    private static string Checked(Sweep sweep, CommandContext context)
    {
        context.TellEach(Sweep.Listed(sweep.Skipped));
        return sweep.Text;
    }
}
