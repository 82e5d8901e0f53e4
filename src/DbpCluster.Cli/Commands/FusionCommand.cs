using System.CommandLine;
using DbpCluster.Cli.Options;
using DbpCluster.Cli.Terminal;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Nodes;
using DbpCluster.Nodes.Launching;
using DbpCluster.Nodes.Transport;
using DbpCluster.Reporting.Folders;

namespace DbpCluster.Cli.Commands;

internal sealed class FusionCommand : ScenarioRunCommand
{
    private readonly PlacementOptions _placement;
    private readonly NodeOptions _node;

    public FusionCommand()
        : base(
            "fusion",
            "Run the fusion node. It waits for the antenna nodes, runs the scenario and writes the results",
            "dbp fusion default --listen 0.0.0.0:4053 --advertise fusion.example --tls certs")
    {
        _placement = new(
            this, "cluster: the antenna nodes hold the clusters. local: each node, this one included, runs a whole replica",
            "How many copies of the base station share the frames. auto: as many as the nodes allow. "
                + "Default: 1, or auto in local mode",
            "R|auto", $"{Replication.UsualNodes}");
        _node = new NodeOptions(this, Endpoint.FusionPort);
    }

    public override ExitStatus StatusWhenStopped(ParseResult arguments) =>
        _node.IsService(arguments) ? ExitStatus.Done : ExitStatus.Interrupted;

    protected override (string Mode, Runner Run) Prepare(
        ParseResult arguments, CommandContext context, PreparedSweep prepared, int threads)
    {
        var (network, alive) = (_node.Network(arguments, context), _node.Alive(arguments, context));
        var mode = _placement.Mode(arguments);
        var isWhole = mode == RunRecord.LocalMode;
        var replicas = new Replication(
            _placement.Replicas(arguments, usual: isWhole ? null : 1), isWhole,
            _placement.Nodes(arguments) ?? Replication.UsualNodes);
        MemoryNeed.Require(prepared, isWhole ? Hosting.Local : Hosting.FusionAlone, threads);
        return (mode, (sink, settings) => FusionNode.RunAsync(
            prepared, sink, settings with { Alive = alive, DismissesLateNodes = true, Replicas = replicas }, network,
            started: null, context.Stop));
    }
}
