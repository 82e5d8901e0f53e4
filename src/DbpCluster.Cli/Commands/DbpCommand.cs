using System.CommandLine;

namespace DbpCluster.Cli.Commands;

/// <summary>A command of <c>dbp</c>. It declares its options, and hands the work to the projects above it.</summary>
/// <remarks>Results go to standard output, and progress to standard error.</remarks>
internal abstract class DbpCommand(string name, string description, string example) : Command(name, description)
{
    /// <summary>A command line that <c>--help</c> shows.</summary>
    public string Example { get; } = example;

    /// <summary><c>dbp</c> itself, with every command in the order that its help lists them.</summary>
    public static RootCommand Root() => new("DbpCluster emulates decentralized baseband processing for massive MIMO. Start with: dbp run")
    {
        new RunCommand(), new ScenariosCommand(), new TrafficCommand(), new ReportCommand(), new PlotCommand(),
        new PlanCommand(), new PaperCommand(), new TheoryCommand(),
        new DetectCommand(), new InspectCommand(), new FramesCommand(), new ScoreCommand(),
        new FusionCommand(), new AntennaCommand(), new CertsCommand(),
    };

    /// <param name="arguments">The command line.</param>
    /// <param name="stop">Set by Ctrl-C, SIGTERM or SIGHUP.</param>
    public abstract Task<ExitStatus> RunAsync(ParseResult arguments, CancellationToken stop);

    public virtual ExitStatus StatusWhenStopped(ParseResult arguments) => ExitStatus.Interrupted;

    public Option<T> Take<T>(Option<T> option)
    {
        Add(option);
        return option;
    }

    protected Argument<T> Take<T>(Argument<T> argument)
    {
        Add(argument);
        return argument;
    }
}
