using System.CommandLine;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Nodes;
using DbpCluster.Nodes.Transport;
using DbpCluster.Reporting.Folders;

namespace DbpCluster.Cli.Commands;

internal sealed class FusionCommand : ScenarioRunCommand
{
    private readonly NodeOptions _node;

    public FusionCommand()
        : base(
            "fusion",
            "Be the fusion node: wait for the antenna nodes, run, write the results, exit",
            "dbp fusion default --listen 0.0.0.0:4053 --advertise fusion.example --tls certs") =>
        _node = new NodeOptions(this, Endpoint.FusionPort);

    public override ExitStatus StatusWhenStopped(ParseResult arguments) => _node.StatusWhenStopped(arguments);

    protected override (string Mode, Runner Run) Prepare(ParseResult arguments, Campaign campaign, int threads)
    {
        var (network, alive) = (_node.Network(arguments), _node.Alive(arguments));
        MemoryNeed.Require(campaign, Hosting.FusionAlone, threads);
        return (RunRecord.ClusterMode, (sink, settings, stop) =>
            FusionNode.RunAsync(
                campaign, sink, settings with { Alive = alive, DismissesLateNodes = true }, network, started: null, stop));
    }
}
