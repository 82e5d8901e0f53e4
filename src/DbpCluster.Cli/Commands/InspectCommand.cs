using System.CommandLine;
using DbpCluster.Cli.Options;
using DbpCluster.Cli.Terminal;
using DbpCluster.Reporting.Tables;

namespace DbpCluster.Cli.Commands;

internal sealed class InspectCommand : DbpCommand
{
    private readonly Argument<string> _file;

    public InspectCommand()
        : base("inspect", "List the arrays in a file, with their shapes and powers", "dbp inspect channels.mat") =>
        _file = this.AddArgument<string>("FILE", "A NumPy, MATLAB, HDF5 or CSV file");

    public override Task<ExitStatus> RunAsync(ParseResult arguments, CommandContext context)
    {
        var (text, fault) = ArrayTable.Of(context.PathOf(arguments.GetRequiredValue(_file)), context.Stop);
        context.Output.Write(text);
        return fault is null ? Task.FromResult(ExitStatus.Done) : throw fault;
    }
}
