using System.CommandLine;
using System.Runtime.InteropServices;
using DbpCluster.Cli.Terminal;
using DbpCluster.Emulation;
using DbpCluster.Emulation.Results;
using DbpCluster.Nodes;
using DbpCluster.Nodes.Antenna;
using DbpCluster.Nodes.Launching;
using DbpCluster.Nodes.Transport;

namespace DbpCluster.Cli.Commands;

internal sealed class AntennaCommand : DbpCommand
{
    private const string SupervisedOption = "--supervised";
    private const string ProcessesOption = "--plugin-processes";

    private readonly Option<string> _fusion;
    private readonly NodeOptions _node;
    private readonly Option<long?> _threads;
    private readonly Option<long?> _wait;
    private readonly Option<bool> _exitWithFusion;
    private readonly PluginArguments _plugins;
    private readonly Option<bool> _supervised;
    private readonly Option<int?> _processes;

    public AntennaCommand()
        : base("antenna", "Be an antenna node. Everything else comes from the fusion node", "dbp antenna --fusion 127.0.0.1:4053")
    {
        _fusion = Take(
            new Option<string>("--fusion") { Description = "Where the fusion node is", HelpName = "HOST:PORT", Required = true });
        _node = new NodeOptions(this, defaultPort: 0);
        _threads = Take(SharedOptions.Threads());
        _wait = Take(SharedOptions.Count(
            "--wait-seconds",
            "How long to wait for fusion. Default: the scenario's wait_seconds, and 120 until that is known", int.MaxValue));
        _exitWithFusion = Take(new Option<bool>("--exit-with-fusion")
        {
            Description = "Fusion is started first and never again, so exit with status 0 as soon as it has gone",
        });
        _plugins = new(this);
        _supervised = Take(new Option<bool>(SupervisedOption) { Hidden = true });
        _processes = Take(new Option<int?>(ProcessesOption) { Hidden = true });
    }

    /// <summary>The command line of a node that <c>dbp run</c> starts.</summary>
    public static string[] Supervised(Endpoint fusion, int threads, int pluginProcesses) =>
    [
        .. OwnProcess.Command, "antenna", "--fusion", $"{fusion}", "--threads", $"{threads}", SupervisedOption,
        ProcessesOption, $"{pluginProcesses}",
    ];

    public override ExitStatus StatusWhenStopped(ParseResult arguments) => _node.StatusWhenStopped(arguments);

    public override async Task<ExitStatus> RunAsync(ParseResult arguments, CancellationToken stop)
    {
        var fusion = Endpoint.Parse(_fusion.Name, arguments.GetRequiredValue(_fusion), Endpoint.FusionPort);
        var (network, threads, isSupervised) =
            (_node.Network(arguments), arguments.ThreadCount(_threads), arguments.GetValue(_supervised));
        if (isSupervised)
        {
            new Thread(ExitWithParent) { IsBackground = true }.Start();
        }

        using var plugins = _plugins.Load(arguments, arguments.GetValue(_processes) ?? threads, isSupervised ? default : stop);
        var settings =
            new RunSettings(threads) { Log = TerminalLog.Plain(), Alive = _node.Alive(arguments), Catalogue = plugins.Catalogue };
        if (isSupervised)
        {
            plugins.Print = line => Console.Error.WriteLine(AntennaProcesses.Printed + PlainText.Line(line));

            // Ctrl-C reaches every process of the terminal's group. It is the parent's to act on.
            using var terminate = PosixSignalRegistration.Create(
                PosixSignal.SIGTERM, _ => Environment.Exit((int)ExitStatus.Interrupted));
            await AntennaNode.RunAsync(fusion, network, settings, new Patience(double.PositiveInfinity), CancellationToken.None);
            return ExitStatus.Done;
        }

        var patience = new Patience(arguments.GetValue(_wait), arguments.GetValue(_exitWithFusion));
        var end = await AntennaNode.RunAsync(fusion, network, settings, patience, stop);
        stop.ThrowIfCancellationRequested();
        if (end == RunEnd.Failed)
        {
            throw new RunFailedException("The run failed. Fusion's log says why.");
        }

        settings.Log.Information("{Ending:l}", end is null ? "Fusion has gone." : "Fusion has ended the run.");
        return ExitStatus.Done;
    }

    private static void ExitWithParent()
    {
        Console.OpenStandardInput().CopyTo(Stream.Null);
        Environment.Exit((int)ExitStatus.Failed);
    }
}
