using System.CommandLine;
using System.Runtime.InteropServices;
using DbpCluster.Cli.Options;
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
    private readonly Option<long?> _threads, _wait;
    private readonly Option<bool> _exitWithFusion;
    private readonly PluginFileOptions _plugins;
    private readonly Option<bool> _supervised = new(SupervisedOption) { Hidden = true };
    private readonly Option<int?> _processes = new(ProcessesOption) { Hidden = true };

    public AntennaCommand()
        : base("antenna", "Run an antenna node. It gets its scenario from the fusion node", "dbp antenna --fusion 127.0.0.1:4053")
    {
        _fusion = this.AddText("--fusion", "HOST:PORT", "The address of the fusion node");
        _fusion.Required = true;
        (_node, _threads) = (new(this, defaultPort: 0), this.AddThreads());
        _wait = this.AddCount(
            "--wait-seconds", "How long to wait for fusion. Default: the scenario's wait_seconds, or 120 before that is known",
            int.MaxValue);
        _exitWithFusion = this.AddFlag(
            "--exit-with-fusion", "Exit with status 0 when fusion is gone. Use it if fusion starts first and is never restarted");
        _plugins = new(this);
        Add(_supervised);
        Add(_processes);
    }

    /// <summary>The arguments of a node that <c>dbp run</c> starts.</summary>
    public static string[] Supervised(Endpoint fusion, int threads, int pluginProcesses) =>
        ["antenna", "--fusion", $"{fusion}", "--threads", $"{threads}", SupervisedOption, ProcessesOption, $"{pluginProcesses}"];

    public override ExitStatus StatusWhenStopped(ParseResult arguments) =>
        _node.IsService(arguments) ? ExitStatus.Done : ExitStatus.Interrupted;

    public override async Task<ExitStatus> RunAsync(ParseResult arguments, CommandContext context)
    {
        var fusion = Endpoint.Parse(_fusion.Name, arguments.GetRequiredValue(_fusion), Endpoint.FusionPort);
        var (network, threads, isSupervised) =
            (_node.Network(arguments, context), arguments.ThreadCount(_threads), arguments.GetValue(_supervised));
        if (isSupervised)
        {
            new Thread(ExitWithParent) { IsBackground = true }.Start();
        }

        using var plugins = _plugins.Load(
            arguments, isSupervised ? context with { Stop = default } : context, arguments.GetValue(_processes) ?? threads);
        var settings = new RunSettings(threads)
        {
            Log = TerminalLog.To(context.Errors.WriteLine),
            Clock = context.Clock,
            Alive = _node.Alive(arguments, context),
            Catalogue = plugins.Catalogue,
        };
        if (isSupervised)
        {
            plugins.Print = line => context.Tell(AntennaProcesses.Printed + line);

            // Ctrl-C reaches every process of the terminal's group. Only the parent process acts on it.
            using var terminate = PosixSignalRegistration.Create(
                PosixSignal.SIGTERM, _ => Environment.Exit((int)ExitStatus.Interrupted));
            await AntennaNode.RunAsync(
                fusion, network, settings, new FusionTimeout(double.PositiveInfinity), CancellationToken.None);
            return ExitStatus.Done;
        }

        var timeout = new FusionTimeout(arguments.GetValue(_wait), arguments.GetValue(_exitWithFusion));
        var end = await AntennaNode.RunAsync(fusion, network, settings, timeout, context.Stop);
        context.Stop.ThrowIfCancellationRequested();
        if (end == RunEnd.Failed)
        {
            throw new RunFailedException("The run failed. The log of the fusion node says why.");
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
