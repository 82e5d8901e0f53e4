using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy.Catalogues;
using DbpCluster.Phy.Channels.Selective;
using DbpCluster.Reporting.Folders;
using static System.FormattableString;
using static DbpCluster.Reporting.Formatting.Display;

namespace DbpCluster.Reporting.Page;

/// <summary>What was run, and where.</summary>
internal static class RunFacts
{
    private const int MostListedSizes = 8;

    private static readonly (string Name, Func<Scenario, string?> Of)[] Facts =
    [
        ("direction", scenario => scenario.IsDownlink ? "downlink" : null),
        ("antennas", scenario => Count(scenario.Antennas)),
        ("clusters", scenario =>
            scenario.Clusters is { Count: > 1 and <= MostListedSizes } clusters ? $"{clusters}" : Count(scenario.Clusters.Count)),
        ("panel", scenario => scenario.Panel?.ToString()),
        ("users", scenario => Count(scenario.Users)),
        ("layers", scenario => scenario.Layers > 1 ? Count(scenario.Layers) : null),
        ("modulation", scenario => scenario.Constellation.Name.ToUpperInvariant()),
        ("code", scenario => string.Join(", ", scenario.CodeOptions.All.Select(one => one.Value).OfType<Enum>()
            .Select(Settings.Text).Prepend(scenario.CreateCode().Description))),
        ("carrier", scenario => scenario.Carrier is { } carrier ? Carrier(carrier) : null),
        ("channel", scenario => scenario.ChannelOptions.Find(DelayLineChannel.ProfileOption) is { } profile
            ? $"{scenario.Channel.Name.ToUpperInvariant()}-{profile}"
            : scenario.Channel.Name),
        ("speed", Speeds),
        ("CSI", scenario => FolderJson.NameOf(scenario.Csi)),
        ("CSI age", CsiAge),
        ("pilots", scenario => scenario.Pilots == scenario.StreamCount ? null : Count(scenario.Pilots)),
        ("interference", Interference),
        ("ADC", Converters),
    ];

    /// <summary>
    /// The main facts that all curves share, one run's swept keys, and a table of the keys in which several runs differ.
    /// </summary>
    public static Html Overview(Comparison page)
    {
        var scenarios = page.Runs.SelectMany(run => run.Stored.Sweep.Curves).Select(curve => curve.Scenario);
        var shared = Facts.Select(fact => (fact.Name, Values: scenarios.Select(fact.Of)))
            .Append((Name: "mode", Values: page.Runs.Select(run => (string?)run.Stored.Record.Mode)))
            .Where(fact => fact.Values.Distinct().Take(2).ToList() is [not null])
            .Select(fact => (fact.Name, Value: fact.Values.First()!));
        var swept = page.Runs is [var only]
            ? only.Stored.Sweep.Axes.Select(
                axis => (Name: $"swept {axis.Name}", Value: List(axis.Values.Select(value => value.Text))))
            : [];
        var facts = shared.Concat(swept).Select(fact => Html.Of($"<div><dt>{fact.Name}</dt><dd>{fact.Value}</dd></div>"));
        var notes = page.Runs.Where(run => run.Stored.Record.Notes is [_, ..]).Select(
            run => Html.Of($"""<p class="caption">{run.Prefix}{string.Join(' ', run.Stored.Record.Notes!)}</p>"""));
        return Html.Of($"<dl>{facts}</dl>{notes}{(page.Runs.Count > 1 ? RunDifferences.Table(page.Runs) : Html.Empty)}");
    }

    public static Html Scenario(ShownRun run)
    {
        var (record, machine) = (run.Stored.Record, run.Stored.Record.Machine);
        var times = $"Started {Time(record.Start)}"
            + (record.Resumed.Count > 0 ? $", resumed {Count(record.Resumed.Count, "time")}" : "")
            + (record.End is { } end ? $", ended {Time(end)}" : "");
        var plugins = record.Plugins is null ? "" : $" With the plug-in {string.Join(" and ", record.Plugins)}.";
        return Html.Of($"""
            {(run.Prefix == "" ? Html.Empty : Html.Of($"<h3>{run.Label}</h3>"))}
            <p class="caption lead">{times}, by DbpCluster {record.ProductVersion} on {machine.Name}
            ({Count(machine.Cores, "core")}, {machine.Architecture}, {machine.Os}, {machine.Runtime}).{plugins}</p>
            {Html.Preformatted(run.Stored.ScenarioText)}
            """);
    }

    private static string Time(DateTimeOffset time) => Invariant($"{time.UtcDateTime:yyyy-MM-dd HH:mm:ss} UTC");
}
