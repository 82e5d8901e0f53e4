using System.CommandLine;
using DbpCluster.Emulation;
using DbpCluster.Emulation.Plugins;
using DbpCluster.Emulation.ScenarioFiles;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Phy;

namespace DbpCluster.Cli.Commands;

internal sealed class ScenariosCommand : DbpCommand
{
    private readonly Argument<string?> _name;
    private readonly Option<string[]> _sets, _sweeps;
    private readonly PluginArguments _plugins;
    private readonly Option<bool> _schema;

    public ScenariosCommand()
        : base("scenarios", "List the built-in scenarios, print one to start from, or check a file",
            "dbp scenarios default > mine.yaml")
    {
        _name = Take(new Argument<string?>("NAME")
        {
            Description = "A built-in scenario to print, or a file to check and print with every default filled in",
            Arity = ArgumentArity.ZeroOrOne,
        });
        (_sets, _sweeps) = (Take(SharedOptions.Set()), Take(SharedOptions.Sweep()));
        _plugins = new(this);
        _schema = Take(new Option<bool>("--schema") { Description = "Print the JSON schema of scenario files, for an editor" });
    }

    public override Task<ExitStatus> RunAsync(ParseResult arguments, CancellationToken stop)
    {
        using var plugins = _plugins.Load(arguments, threads: 1, stop);
        var (name, sets, sweeps) =
            (arguments.GetValue(_name), arguments.GetValue(_sets) ?? [], arguments.GetValue(_sweeps) ?? []);
        var text = (arguments.GetValue(_schema), name, sets.Concat(sweeps).ToList()) switch
        {
            (true, null, []) => ScenarioSchema.Text(plugins.Catalogue),
            (true, _, _) => throw new BadInputException("--schema is the same for every scenario, so give it alone."),
            (_, null, []) => BuiltInScenarios.Listing() + Listing(plugins.Catalogue),
            (_, not null, []) when BuiltInScenarios.UnlessFile(name) is { } builtIn => builtIn.Text,
            _ => Checked(SweepReader.Read(ScenarioDocument.Load(name, sets, frames: null, sweeps, plugins.Catalogue))),
        };
        Console.Write(text);
        return Task.FromResult(ExitStatus.Done);
    }

    private static string Listing(Catalogue catalogue) =>
        string.Concat(catalogue.Detectors.Entries.OfType<PluginKind>().Select(kind => $"\n{PlainText.Line(kind.Usage)}\n"));

    private static string Checked(Sweep sweep)
    {
        Sweep.Listed(sweep.Skipped).ToList().ForEach(line => Console.Error.WriteLine(PlainText.Line(line)));
        return sweep.Text;
    }
}
