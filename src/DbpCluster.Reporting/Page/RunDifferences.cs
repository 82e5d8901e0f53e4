using DbpCluster.Emulation;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Formatting;

namespace DbpCluster.Reporting.Page;

/// <summary>Every key in which the runs of a page differ. The keys come from their declarations, so none is left out.</summary>
internal static class RunDifferences
{
    private const int MostListed = 6;

    public static Html Table(IReadOnlyList<ShownRun> runs) => Html.Table(
        new TextTable(["<key", .. runs.Select(run => $"<{PlainText.Line(run.Label)}")])
        {
            Caption = "The runs, and every key in which they differ. Their whole scenarios are at the end.",
        }.With(
            from row in Keys([.. runs.Select(run => run.Stored)])
            where row.Values.Distinct().Count() > 1
            select (string?[])[row.Key, .. row.Values]));

    /// <summary>A few values, or the first few and the last.</summary>
    public static string List(IEnumerable<string> values) => values.ToList() is var all && all.Count <= MostListed
        ? string.Join(", ", all)
        : $"{string.Join(", ", all.Take(MostListed / 2))} … {all[^1]} ({Display.Count(all.Count, "value")})";

    private static IEnumerable<(string Key, string?[] Values)> Keys(StoredRun[] runs)
    {
        var catalogue = runs[0].Sweep.First.Catalogue;
        foreach (var key in catalogue.SystemKeys)
        {
            yield return (key.Path, Each(run => run.Sweep.Curves.Select(curve => Shown(key, curve.Scenario.Find(key)))));
        }

        yield return ("the channel file's hash",
            Each(run => run.Points.Select(point => point.ChannelSha256?[..Math.Min(12, point.ChannelSha256.Length)])));
        foreach (var (direction, name) in runs.SelectMany(run => run.Sweep.Curves)
            .Select(curve => (curve.Scenario.Direction, curve.Receiver.Name)).Distinct())
        {
            var list = catalogue.ListOf(direction);
            var keys = list.ValueKeys.Where(key => key != ReceiverKeys.Name)
                .Select(key => (key.Name, Values: Each(run => run.Sweep.Curves
                    .Where(curve => curve.Scenario.Direction == direction && curve.Receiver.Name == name)
                    .Select(curve => Shown(key, curve.Receiver.Find(key, curve.Scenario)))))).ToList();

            // A receiver that some run lacks takes one row, where it would differ in all of its keys.
            var rows = !keys[0].Values.Contains(null)
                ? keys.Select(key => ($"{list.Name}.{name}.{key.Name}", key.Values))
                : [($"{list.Name}.{name}", [.. runs.Select((_, run) => keys[0].Values[run] is null ? null
                    : string.Join(
                        "; ", keys.Where(key => key.Values[run] is not null).Select(key => $"{key.Name}: {key.Values[run]}")))])];
            foreach (var row in rows)
            {
                yield return row;
            }
        }

        yield return ("plug-ins", Each(run => run.Record.Plugins?.Select(plugin => $"{plugin}") ?? []));
        yield return ("mode", Each(run => [run.Record.Mode]));
        yield return ("folder", Each(run => [run.Path]));

        string?[] Each(Func<StoredRun, IEnumerable<string?>> values) =>
            Array.ConvertAll(runs, run => List(values(run).OfType<string>().Distinct()) is [_, ..] text ? text : null);
    }

    private static string? Shown(ValueKey key, object? value) => value as string ?? ScenarioWriter.Spelled(key, value);
}
