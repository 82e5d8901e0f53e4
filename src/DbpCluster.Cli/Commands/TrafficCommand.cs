using System.CommandLine;
using DbpCluster.Emulation.Values;
using DbpCluster.Reporting.Tables;
using DbpCluster.Reporting.Traffic;

namespace DbpCluster.Cli.Commands;

internal sealed class TrafficCommand : DbpCommand
{
    private readonly Argument<string?> _path;
    private readonly Option<bool> _follow;
    private readonly Option<string?> _link;
    private readonly Option<bool> _json;

    public TrafficCommand()
        : base("traffic", "Summarize an interconnect log, per link and receiver", "dbp traffic --link 25Gbit")
    {
        _path = Take(new Argument<string?>("PATH")
        {
            Description = "A run's folder or its interconnect.jsonl. Default: the newest run under results/",
            Arity = ArgumentArity.ZeroOrOne,
        });
        _follow = Take(new Option<bool>("--follow") { Description = "Show each link's rate until the run ends, then summarize" });
        _link = Take(new Option<string?>("--link") { Description = "Say which receivers fit links of this rate, as 25Gbit", HelpName = "RATE" });
        _json = Take(SharedOptions.Json());
    }

    public override async Task<ExitStatus> RunAsync(ParseResult arguments, CancellationToken stop)
    {
        var json = arguments.GetValue(_json);
        double? link = arguments.GetValue(_link) is { } rate ? Quantities.ParseRate(rate, _link.Name) : null;
        using var source = new TrafficSource(arguments.GetValue(_path), stop);
        if (arguments.GetValue(_follow))
        {
            await source.FollowAsync((json ? Console.Error : Console.Out).WriteLine, stop);
        }

        var summary = source.Summarize(link);
        Console.Write(json ? summary.ToJson() : TrafficTable.Text(summary));
        return stop.IsCancellationRequested ? ExitStatus.Interrupted : ExitStatus.Done;
    }
}
