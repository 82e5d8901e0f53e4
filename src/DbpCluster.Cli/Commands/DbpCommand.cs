using System.CommandLine;
using DbpCluster.Cli.Terminal;

namespace DbpCluster.Cli.Commands;

/// <summary>A command of <c>dbp</c>. It declares its options, and the other projects do its work.</summary>
internal abstract class DbpCommand(string name, string description, string example) : Command(name, description)
{
    /// <summary>A command line that <c>--help</c> shows.</summary>
    public string Example { get; } = example;

    public abstract Task<ExitStatus> RunAsync(ParseResult arguments, CommandContext context);

    public virtual ExitStatus StatusWhenStopped(ParseResult arguments) => ExitStatus.Interrupted;
}
