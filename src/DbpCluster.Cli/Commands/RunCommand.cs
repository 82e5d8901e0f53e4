using System.CommandLine;
using DbpCluster.Cli.Options;
using DbpCluster.Cli.Terminal;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Nodes;
using DbpCluster.Nodes.Launching;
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
            this, "cluster: fusion and the antenna nodes are processes, linked by TCP. local: everything in one process",
            "How many copies of the base station share the frames. The counts stay the same. Default: 1", "R", "one per core");

    protected override (string Mode, Runner Run) Prepare(
        ParseResult arguments, CommandContext context, PreparedSweep prepared, int threads)
    {
        var mode = _placement.Mode(arguments);
        var replicas = _placement.Replicas(arguments, usual: 1) ?? throw new BadInputException(
            "--replicas auto counts the nodes that join 'dbp fusion', but 'dbp run' starts its own. Give it a number.");

        // With one node, the links between its clusters would cross no wire.
        var usual = prepared.MostClusters <= Replication.UsualNodes
            ? Replication.UsualNodes
            : Math.Clamp(Environment.ProcessorCount, 2, Replication.UsualNodes);
        var layout = new Replication(replicas, Nodes: _placement.Nodes(arguments) ?? usual);
        MemoryNeed.Require(prepared, mode == RunRecord.LocalMode ? Hosting.Local : Hosting.Cluster, threads, layout);
        return (mode, (sink, settings) => mode == RunRecord.LocalMode
            ? LocalRun.RunAsync(prepared, sink, settings with { Replicas = layout }, context.Stop)
            : ClusterRun.RunAsync(prepared, sink, settings with { Replicas = layout }, NodeCommand, context.Stop));

        // The nodes share this machine, and each process of a plug-in takes memory. A node gets twice its share of threads.
        string[] NodeCommand(Endpoint fusion) =>
        [
            .. context.Program,
            .. AntennaCommand.Supervised(
                fusion, threads,
                Math.Min(threads, ((2 * threads) - 1) / (replicas * Math.Min(prepared.MostClusters, layout.Nodes)) + 1)),
            .. Plugins.Words(arguments, context),
        ];
    }
}
