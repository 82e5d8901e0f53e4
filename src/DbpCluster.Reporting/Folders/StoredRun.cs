using DbpCluster.Arrays;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy;

namespace DbpCluster.Reporting.Folders;

/// <summary>A run's folder as it is now, whether the run has ended, was killed or is still going.</summary>
internal sealed class StoredRun
{
    private const long MostScenarioBytes = 16_000_000;

    private StoredRun(string folder)
    {
        Path = folder;
        Record = RunRecord.Read(folder);
        var scenarioPath = System.IO.Path.Combine(folder, RunFiles.Scenario);
        ScenarioText = TextFile.Read(scenarioPath, MostScenarioBytes);
        Scenario = ScenarioReader.Parse(ScenarioText, scenarioPath);
        State = PointJournal.Read(folder, Scenario);
        Points = [.. Scenario.InOrder(State.Finished.Concat(State.Partial))];
    }

    public string Path { get; }

    /// <summary>run.json.</summary>
    public RunRecord Record { get; }

    public string ScenarioText { get; }

    public Scenario Scenario { get; }

    public RunState State { get; }

    /// <summary>In the order of the scenario, finished or not. Each has at least one frame.</summary>
    public IReadOnlyList<PointResult> Points { get; }

    /// <summary>The receivers that have points.</summary>
    public IReadOnlyList<ReceiverSummary> Receivers => field ??= ReceiverSummary.Of(Scenario, Points);

    /// <summary>The interconnect log, which a user may have deleted.</summary>
    public string LogPath => System.IO.Path.Combine(Path, RunFiles.Log);

    /// <summary>Tells a run that is still going from one that was killed: neither has an end in its record.</summary>
    public bool IsRunning => Record.End is null && FolderLock.IsHeld(Path);

    /// <summary>
    /// Reads the folder, or the run that is replacing it right now. It does not need the scenario's channel file.
    /// </summary>
    /// <exception cref="BadInputException">It is not a run's folder, is damaged, or has a newer format.</exception>
    public static StoredRun Open(string folder) => new(Successor.Current(folder));

    /// <summary>Reads the very folder, whatever is replacing it.</summary>
    public static StoredRun At(string folder) => new(folder);

    /// <summary>The run's folder under <paramref name="parent"/> that was started or resumed last.</summary>
    public static string Newest(string parent = OutputFolder.Results) =>
        (Directory.Exists(parent) ? Directory.GetDirectories(parent) : [])
            .Where(folder => File.Exists(System.IO.Path.Combine(folder, RunFiles.Record)))
            .MaxBy(folder => File.GetLastWriteTimeUtc(System.IO.Path.Combine(Successor.Current(folder), RunFiles.Scenario)))
        ?? throw new BadInputException($"There is no run under {parent}/. Name a run's folder, or make one with dbp run.");
}
