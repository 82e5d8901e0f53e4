using System.CommandLine;
using System.Globalization;
using DbpCluster.Nodes;
using DbpCluster.Phy;
using DbpCluster.Reporting.Folders;

namespace DbpCluster.Cli.Options;

/// <summary><c>--mode</c>, <c>--replicas</c> and <c>--nodes</c>: which process runs which part of a base station.</summary>
internal sealed class PlacementOptions(Command command, string modes, string replicas, string replicasName, string usualNodes)
{
    private readonly Option<string> _mode = command.AddText("--mode", "cluster|local", $"{modes}. Default: cluster");
    private readonly Option<string> _replicas = command.AddText("--replicas", replicasName, replicas);

    private readonly Option<string> _nodes = command.AddText(
        "--nodes", "N",
        "How many antenna nodes share the clusters. The counts stay the same. "
        + $"Default: one per cluster up to {Replication.UsualNodes} clusters, and {usualNodes} for more");

    public string Mode(ParseResult arguments) => (arguments.GetValue(_mode)?.ToLowerInvariant() ?? RunRecord.ClusterMode) switch
    {
        (RunRecord.ClusterMode or RunRecord.LocalMode) and var mode => mode,
        var other => throw new BadInputException(
            $"--mode is '{other}', but must be cluster or local."
            + Spelling.Suggestion(other, [RunRecord.ClusterMode, RunRecord.LocalMode])),
    };

    /// <summary>Null for <c>auto</c>.</summary>
    public int? Replicas(ParseResult arguments, int? usual) =>
        arguments.GetValue(_replicas)?.Trim().Equals("auto", StringComparison.OrdinalIgnoreCase) == true
            ? null
            : Count(arguments, _replicas, ", or auto on dbp fusion") ?? usual;

    /// <summary>Null if it is not given.</summary>
    public int? Nodes(ParseResult arguments) => Count(arguments, _nodes, "");

    // Compose passes an empty value for an unset variable.
    private static int? Count(ParseResult arguments, Option<string> option, string others) =>
        arguments.GetValue(option)?.Trim() is not [_, ..] text ? null
        : int.TryParse(text, CultureInfo.InvariantCulture, out var count) && count is >= 1 and <= Replication.Most ? count
        : throw new BadInputException(
            $"{option.Name} is '{Wording.Excerpt(text)}', but must be a whole number from 1 to {Replication.Most}{others}.");
}
