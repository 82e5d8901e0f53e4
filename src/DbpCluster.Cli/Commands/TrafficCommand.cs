using System.CommandLine;
using DbpCluster.Cli.Options;
using DbpCluster.Cli.Terminal;
using DbpCluster.Emulation.Values;
using DbpCluster.Reporting.Tables;
using DbpCluster.Reporting.Traffic;

namespace DbpCluster.Cli.Commands;

internal sealed class TrafficCommand : DbpCommand
{
    private readonly Argument<string?> _path;
    private readonly Option<bool> _follow;
    private readonly Option<string> _link;
    private readonly Option<bool> _json;

    public TrafficCommand()
        : base("traffic", "Summarize an interconnect log, per link and receiver", "dbp traffic --link 25Gbit")
    {
        _path = this.AddArgument<string?>(
            "PATH", "A run's folder or its interconnect.jsonl. Default: the newest run under results/", optional: true);
        _follow = this.AddFlag("--follow", "Show each link's rate until the run ends, then summarize");
        _link = this.AddText("--link", "RATE", "Say which receivers fit links of this rate, such as 25Gbit");
        _json = this.AddJson();
    }

    public override async Task<ExitStatus> RunAsync(ParseResult arguments, CommandContext context)
    {
        var json = arguments.GetValue(_json);
        double? link = arguments.GetValue(_link) is { } rate ? Quantities.ParseRate(rate, _link.Name) : null;
        var path = FolderOptions.NamedOrNewest(arguments.GetValue(_path) is { } named ? [named] : null, context)[0];
        using var source = new TrafficSource(path, context.Stop);
        if (arguments.GetValue(_follow))
        {
            await source.FollowAsync((json ? context.Errors : context.Output).WriteLine, context.Stop);
        }

        var summary = source.Summarize(link);
        context.Output.Write(json ? summary.ToJson() : TrafficTable.Text(summary));
        return context.Stop.IsCancellationRequested ? ExitStatus.Interrupted : ExitStatus.Done;
    }
}
