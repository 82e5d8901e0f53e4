using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Stages;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Reporting.Folders;

namespace DbpCluster.Reporting;

/// <summary>Writes the points of <c>dbp score</c> as an ordinary run's folder.</summary>
internal static class ScoredFolder
{
    /// <summary>Returns the folder's path. The points are complete by now, so bad beliefs never cost earlier results.</summary>
    public static string Write(Destination destination, Experiment experiment, IReadOnlyList<PointResult> points)
    {
        using var folder = RunFolder.Open(destination, PreparedSweep.Of(experiment), RunRecord.ScoreMode);
        foreach (var point in points)
        {
            folder.PointEnded(point);
        }

        folder.Finish(new RunOutcome(RunEnd.Completed, points));
        return folder.Path;
    }
}
