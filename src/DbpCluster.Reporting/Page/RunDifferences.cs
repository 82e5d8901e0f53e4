using DbpCluster.Emulation;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Formatting;

namespace DbpCluster.Reporting.Page;

/// <summary>Every key in which the stored scenarios of a page's runs differ, and what else sets the runs apart.</summary>
internal static class RunDifferences
{
    public static Html Table(IReadOnlyList<ShownRun> runs)
    {
        var values = runs.Select(run => ValuesOf(run.Stored)).ToList();

        // A receiver's keys are compared among the runs that have it. The row of the receivers' names shows which do not.
        bool Differs(string key)
        {
            var having = values.FindAll(run => run.ContainsKey($"{key[..(key.LastIndexOf('.') + 1)]}name"));
            return (having.Count > 0 ? having : values).DistinctBy(run => run.GetValueOrDefault(key)).Count() > 1;
        }

        return Html.Table(new TextTable(["<key", .. runs.Select(run => $"<{PlainText.Line(run.Label)}")])
        {
            Caption = "The runs, and every key in which they differ. Their whole scenarios are at the end.",
        }.With(
            from key in values.SelectMany(run => run.Keys).Except(["format_version"]).Where(Differs)
            orderby key == "folder"
            select (string?[])[key, .. values.Select(run => run.GetValueOrDefault(key))]));
    }

    private static OrderedDictionary<string, string> ValuesOf(StoredRun run) => new(ResumeCheck.ValuesOf(run.Sweep.Text))
    {
        ["receivers"] = Display.List(run.Sweep.Curves.Select(curve => curve.Receiver.Name).Distinct()),
        ["the channel file's hash"] = Display.List(run.Points.Select(point => point.ChannelSha256).OfType<string>()
            .Distinct().Select(hash => string.Concat(hash.Take(12)))),
        ["plug-ins"] = string.Join(", ", run.Record.Plugins ?? []),
        ["mode"] = run.Record.Mode,
        ["folder"] = run.Path,
    };
}
