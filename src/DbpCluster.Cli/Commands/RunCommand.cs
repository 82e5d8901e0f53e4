using System.CommandLine;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Nodes;
using DbpCluster.Phy;
using DbpCluster.Reporting.Folders;

namespace DbpCluster.Cli.Commands;

internal sealed class RunCommand : ScenarioRunCommand
{
    private readonly Option<string> _mode;

    public RunCommand()
        : base("run", "Emulate a scenario on this machine", "dbp run --set clusters=[80,20,20] --frames 50")
    {
        _mode = Take(new Option<string>("--mode")
        {
            Description = "cluster: a process for each antenna cluster, over TCP. local: the same actors in one process",
            HelpName = "cluster|local",
            DefaultValueFactory = _ => RunRecord.ClusterMode,
        });
    }

    protected override (string Mode, Runner Run) Prepare(ParseResult arguments, Campaign campaign, int threads)
    {
        var mode = arguments.GetRequiredValue(_mode).ToLowerInvariant();
        switch (mode)
        {
            case RunRecord.LocalMode:
                MemoryNeed.Require(campaign, Hosting.Local, threads);
                return (mode, (sink, settings, stop) => LocalRun.RunAsync(campaign, sink, settings, stop));
            case RunRecord.ClusterMode:
                MemoryNeed.Require(campaign, Hosting.Cluster, threads);
                return (mode, (sink, settings, stop) =>
                    ClusterRun.RunAsync(
                        campaign, sink, settings, fusion => AntennaCommand.Supervised(fusion, settings.Threads), stop));
            default:
                throw new BadInputException(
                    $"--mode is '{mode}', but must be cluster or local."
                    + Spelling.Suggestion(mode, [RunRecord.ClusterMode, RunRecord.LocalMode]));
        }
    }
}
