using DbpCluster.Emulation.Scenarios;
using DbpCluster.Reporting.Folders;
using static System.FormattableString;
using static DbpCluster.Reporting.Tables.Figures;

namespace DbpCluster.Reporting.Page;

/// <summary>What was run, and where.</summary>
internal static class RunFacts
{
    private const int MostListedSizes = 8;

    private static readonly (string Name, Func<StoredRun, string> Of)[] Facts =
    [
        ("antennas", run => Count(run.Scenario.Antennas)),
        ("clusters", run => run.Scenario.Clusters is { Count: > 1 and <= MostListedSizes } clusters ? clusters.ToString() : Count(run.Scenario.Clusters.Count)),
        ("users", run => Count(run.Scenario.Users)),
        ("modulation", run => run.Scenario.Constellation.Name.ToUpperInvariant()),
        ("code", run => run.Scenario.Code == Code.None ? "none" : $"rate 1/2, {FolderJson.NameOf(run.Scenario.Decoding)}"),
        ("channel", run => FolderJson.NameOf(run.Scenario.Channel.Model)),
        ("CSI", run => FolderJson.NameOf(run.Scenario.Csi)),
        ("mode", run => run.Record.Mode),
    ];

    /// <summary>The main facts that all the runs share, and a table of those in which they differ.</summary>
    public static Html Overview(Comparison page)
    {
        var first = page.Runs[0].Stored;
        var differing = Facts.Where(fact => page.Runs.Any(run => fact.Of(run.Stored) != fact.Of(first))).ToList();
        var table = new HtmlTable(
            "The runs, and those of the facts above in which they differ. Their whole scenarios are at the end.",
            ["<run", .. differing.Select(fact => fact.Name), "<folder"]);
        foreach (var run in page.Runs)
        {
            table.Add([run.Label, .. differing.Select(fact => fact.Of(run.Stored)), run.Stored.Path]);
        }

        var shared = Facts.Except(differing).Select(fact => Html.Of($"<div><dt>{fact.Name}</dt><dd>{fact.Of(first)}</dd></div>"));
        return Html.Of($"<dl>{shared}</dl>{(page.Runs.Count > 1 ? table.ToHtml() : Html.Empty)}");
    }

    public static Html Scenario(ShownRun run)
    {
        var (record, machine) = (run.Stored.Record, run.Stored.Record.Machine);
        var times = $"Started {Time(record.Start)}"
            + (record.Resumed.Count > 0 ? $", resumed {Count(record.Resumed.Count, "time")}" : "")
            + (record.End is { } end ? $", ended {Time(end)}" : "");
        return Html.Of($"""
            {(run.Prefix == "" ? Html.Empty : Html.Of($"<h3>{run.Label}</h3>"))}
            <p class="caption lead">{times}, by DbpCluster {record.ProductVersion} on {machine.Name}
            ({Count(machine.Cores, "core")}, {machine.Architecture}, {machine.Os}, {machine.Runtime}).</p>
            {Html.Preformatted(run.Stored.ScenarioText)}
            """);
    }

    private static string Time(DateTimeOffset time) => Invariant($"{time.UtcDateTime:yyyy-MM-dd HH:mm:ss} UTC");
}
