using DbpCluster.Arrays;
using DbpCluster.Emulation.Plugins;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Phy;

namespace DbpCluster.Reporting.Folders;

/// <summary>A run's folder as it is now, whether the run has ended, was killed or is still going.</summary>
/// <param name="Path">The folder.</param>
/// <param name="Record">Its run.json.</param>
/// <param name="ScenarioText">Its scenario.yaml.</param>
/// <param name="Results">The counts of its points.</param>
internal sealed record StoredRun(string Path, RunRecord Record, string ScenarioText, SweepResults Results)
{
    private const long MostScenarioBytes = 16_000_000;

    public Sweep Sweep => Results.Sweep;

    /// <summary>In the order of the run, finished or not. Each has at least one frame.</summary>
    public IReadOnlyList<PointResult> Points { get; } = [.. Results.Points];

    /// <summary>The interconnect log, which a user may have deleted.</summary>
    public string LogPath => System.IO.Path.Combine(Path, RunFiles.Log);

    /// <summary>A run that was killed has no end in its record either, but it no longer holds the lock.</summary>
    public bool IsRunning => Record.End is null && FolderLock.IsHeld(Path);

    /// <summary>
    /// Reads the folder, or the run that is replacing it right now. It needs neither a channel file nor a plug-in.
    /// </summary>
    /// <exception cref="BadInputException">It is not a run's folder, is damaged, or has a newer format.</exception>
    public static StoredRun Open(string folder) => At(StagingFolder.Current(folder));

    /// <summary>Reads the very folder, whatever is replacing it.</summary>
    /// <param name="folder">The run's.</param>
    /// <param name="further">Plug-ins that a user may have written into its scenario since it ran.</param>
    public static StoredRun At(string folder, IReadOnlyList<PluginRecord>? further = null)
    {
        var (record, path) = (RunRecord.Read(folder), System.IO.Path.Combine(folder, RunFiles.Scenario));
        var text = TextFile.Read(path, MostScenarioBytes);
        var catalogue = PluginCatalogue.Naming([.. record.Plugins ?? [], .. further ?? []]);
        var sweep = Sweep.Parse(text, path, catalogue, record.FormatVersion).Skipping(record.Unsuited ?? []);
        return new(folder, record, text, PointJournal.Read(folder, sweep, record));
    }

    /// <summary>The run's folder under <paramref name="parent"/> that was started or resumed last.</summary>
    public static string Newest(string parent = OutputFolder.Results) =>
        (Directory.Exists(parent) ? Directory.GetDirectories(parent) : [])
            .Where(folder => File.Exists(System.IO.Path.Combine(folder, RunFiles.Record)))
            .MaxBy(folder => File.GetLastWriteTimeUtc(System.IO.Path.Combine(StagingFolder.Current(folder), RunFiles.Scenario)))
        ?? throw new BadInputException($"There is no run under {parent}/. Name a run's folder, or make one with dbp run.");
}
