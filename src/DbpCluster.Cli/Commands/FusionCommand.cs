using System.CommandLine;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Nodes;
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
            "Be the fusion node: wait for the antenna nodes, run, write the results, exit",
            "dbp fusion default --listen 0.0.0.0:4053 --advertise fusion.example --tls certs")
    {
        _placement = new(
            this, "cluster: a node for each antenna cluster. local: a whole replica on each node, this one included",
            "Base stations that share the frames. auto: as many as the nodes allow. Default: 1, and auto in local mode",
                "R|auto");
        _node = new NodeOptions(this, Endpoint.FusionPort);
    }

    public override ExitStatus StatusWhenStopped(ParseResult arguments) => _node.StatusWhenStopped(arguments);

    protected override (string Mode, Runner Run) Prepare(ParseResult arguments, PreparedSweep campaign, int threads)
    {
        var (network, alive) = (_node.Network(arguments), _node.Alive(arguments));
        var mode = _placement.Mode(arguments);
        var isWhole = mode == RunRecord.LocalMode;
        var replicas = new Replication(_placement.Replicas(arguments, usual: isWhole ? null : 1), isWhole);
        MemoryNeed.Require(campaign, isWhole ? Hosting.Local : Hosting.FusionAlone, threads);
        return (mode, (sink, settings, stop) => FusionNode.RunAsync(
            campaign, sink, settings with { Alive = alive, DismissesLateNodes = true, Replicas = replicas }, network,
                started: null,
            stop));
    }
}
