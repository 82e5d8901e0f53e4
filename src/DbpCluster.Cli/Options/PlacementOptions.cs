using System.CommandLine;
using System.Globalization;
using DbpCluster.Nodes;
using DbpCluster.Phy;
using DbpCluster.Reporting.Folders;

namespace DbpCluster.Cli.Options;

/// <summary><c>--mode</c> and <c>--replicas</c>: which process runs which part of a base station.</summary>
internal sealed class PlacementOptions(Command command, string modes, string replicas, string replicasName)
{
    private readonly Option<string> _mode = command.AddText("--mode", "cluster|local", $"{modes}. Default: cluster");
    private readonly Option<string> _replicas = command.AddText("--replicas", replicasName, replicas);

    public string Mode(ParseResult arguments) => (arguments.GetValue(_mode)?.ToLowerInvariant() ?? RunRecord.ClusterMode) switch
    {
        (RunRecord.ClusterMode or RunRecord.LocalMode) and var mode => mode,
        var other => throw new BadInputException(
            $"--mode is '{other}', but must be cluster or local."
            + Spelling.Suggestion(other, [RunRecord.ClusterMode, RunRecord.LocalMode])),
    };

    /// <summary>Null for <c>auto</c>. An empty value, which compose passes for an unset variable, gives the default.</summary>
    public int? Replicas(ParseResult arguments, int? usual) => arguments.GetValue(_replicas)?.Trim().ToLowerInvariant() switch
    {
        null or "" => usual,
        "auto" => null,
        var text => int.TryParse(text, CultureInfo.InvariantCulture, out var count) && count is >= 1 and <= Replication.Most
            ? count
            : throw new BadInputException(
                $"--replicas is '{Wording.Excerpt(text)}', but must be a whole number from 1 to {Replication.Most}, "
                + "or auto on dbp fusion."),
    };
}
