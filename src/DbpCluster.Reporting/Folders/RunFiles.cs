namespace DbpCluster.Reporting.Folders;

/// <summary>The names of the files in a run's folder.</summary>
internal static class RunFiles
{
    public const string Record = "run.json";
    public const string Scenario = "scenario.yaml";
    public const string Points = "points.jsonl";
    public const string Checkpoint = "checkpoint.json";
    public const string Results = "results.csv";
    public const string Summary = "summary.csv";
    public const string Users = "users.csv";
    public const string Best = "best.csv";
    public const string Drops = "drops.csv";
    public const string Log = "interconnect.jsonl";
    public const string Report = "report.html";

    public static IReadOnlyList<string> All { get; } =
        [Record, Scenario, Points, Checkpoint, Results, Summary, Users, Best, Drops, Log, Report];
}
