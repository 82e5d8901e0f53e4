using System.CommandLine;
using DbpCluster.Reporting.Tables;

namespace DbpCluster.Cli.Commands;

internal sealed class InspectCommand : DbpCommand
{
    private readonly Argument<string> _file;

    public InspectCommand()
        : base("inspect", "List the arrays in a file, with their shapes and powers", "dbp inspect channels.mat")
    {
        _file = Take(new Argument<string>("FILE") { Description = "A NumPy, MATLAB, HDF5 or CSV file" });
    }

    public override Task<ExitStatus> RunAsync(ParseResult arguments, CancellationToken stop)
    {
        var (text, fault) = ArrayTable.Of(arguments.GetRequiredValue(_file), stop);
        Console.Write(text);
        return fault is null ? Task.FromResult(ExitStatus.Done) : throw fault;
    }
}
