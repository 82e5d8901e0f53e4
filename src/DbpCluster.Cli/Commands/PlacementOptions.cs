using System.CommandLine;
using System.Globalization;
using DbpCluster.Nodes;
using DbpCluster.Phy;
using DbpCluster.Reporting.Folders;

namespace DbpCluster.Cli.Commands;

/// <summary><c>--mode</c> and <c>--replicas</c>: where a run's roles go.</summary>
internal sealed class PlacementOptions(DbpCommand command, string modes, string replicas, string replicasName)
{
    private const string Auto = "auto";

    private readonly Option<string> _mode = command.Take(new Option<string>("--mode")
    {
        Description = modes,
        HelpName = "cluster|local",
        DefaultValueFactory = _ => RunRecord.ClusterMode,
    });

    private readonly Option<string?> _replicas =
        command.Take(new Option<string?>("--replicas") { Description = replicas, HelpName = replicasName });

    public string Mode(ParseResult arguments) => arguments.GetRequiredValue(_mode).ToLowerInvariant() switch
    {
        (RunRecord.ClusterMode or RunRecord.LocalMode) and var mode => mode,
        var other => throw new BadInputException(
            $"--mode is '{other}', but must be cluster or local."
            + Spelling.Suggestion(other, [RunRecord.ClusterMode, RunRecord.LocalMode])),
    };

    /// <summary>Null for <c>auto</c>. An empty value, as compose passes for an unset variable, is none.</summary>
    public int? Replicas(ParseResult arguments, int? usual) => arguments.GetValue(_replicas)?.Trim().ToLowerInvariant() switch
    {
        null or "" => usual,
        Auto => null,
        var text => int.TryParse(text, CultureInfo.InvariantCulture, out var count) && count is >= 1 and <= Replication.Most
            ? count
            : throw new BadInputException(
                $"--replicas is '{Wording.Excerpt(text)}', but must be a whole number from 1 to {Replication.Most}, "
                + "or auto on dbp fusion."),
    };
}
