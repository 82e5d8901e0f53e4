using System.CommandLine;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Nodes;
using DbpCluster.Nodes.Transport;
using DbpCluster.Phy;
using DbpCluster.Reporting.Folders;

namespace DbpCluster.Cli.Commands;

internal sealed class RunCommand : ScenarioRunCommand
{
    private readonly PlacementOptions _placement;

    public RunCommand()
        : base("run", "Emulate a scenario on this machine", "dbp run --set clusters=[80,20,20] --frames 50") =>
        _placement = new(
            this, "cluster: a process for each antenna cluster, over TCP. local: the same actors in one process",
            "Base stations that share the frames. It changes no count. Default: 1", "R");

    protected override (string Mode, Runner Run) Prepare(ParseResult arguments, PreparedSweep campaign, int threads)
    {
        var mode = _placement.Mode(arguments);
        var replicas = _placement.Replicas(arguments, usual: 1) ?? throw new BadInputException(
            "--replicas auto counts the nodes that join 'dbp fusion', but 'dbp run' starts its own. Give it a number.");
        MemoryNeed.Require(campaign, mode == RunRecord.LocalMode ? Hosting.Local : Hosting.Cluster, threads, replicas);
        return (mode, (sink, settings, stop) => Run(sink, settings with { Replicas = new(replicas) }, stop));

        Task<RunOutcome> Run(IRunSink sink, RunSettings settings, CancellationToken stop) => mode == RunRecord.LocalMode
            ? LocalRun.RunAsync(campaign, sink, settings, stop)
            : ClusterRun.RunAsync(campaign, sink, settings, NodeCommand, stop);

        // The nodes share this machine, and each process of a plug-in takes memory. Twice a node's share is enough for it.
        string[] NodeCommand(Endpoint fusion) =>
        [
            .. AntennaCommand.Supervised(
                fusion, threads, Math.Min(threads, ((2 * threads) - 1) / (replicas * campaign.NodesNeeded) + 1)),
            .. Plugins.Words(arguments),
        ];
    }
}
