namespace DbpCluster.Reporting.Folders;

/// <summary>One of several runs that are shown together.</summary>
/// <param name="Label">What distinguishes it from the others: its name, or else its folder's.</param>
/// <param name="Stored">Its folder.</param>
internal sealed record LabelledRun(string Label, StoredRun Stored)
{
    /// <summary>A folder that is named twice counts once.</summary>
    public static IReadOnlyList<string> Distinct(IEnumerable<string> folders) =>
        [.. folders.DistinctBy(folder => folder == "" ? "" : Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder)))];

    public static IReadOnlyList<LabelledRun> Of(IReadOnlyList<StoredRun> runs)
    {
        Func<StoredRun, string>[] namings = [run => run.Sweep.First.Name, run => new DirectoryInfo(run.Path).Name];
        var labelOf = Array.Find(namings, name => runs.DistinctBy(name).Count() == runs.Count) ?? (run => run.Path);
        return [.. runs.Select(run => new LabelledRun(labelOf(run), run))];
    }
}
