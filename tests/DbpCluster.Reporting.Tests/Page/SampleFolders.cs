using System.Xml.Linq;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Tests.Folders;
using DbpCluster.Reporting.Traffic;
using DbpCluster.Testing;

namespace DbpCluster.Reporting.Tests.Page;

/// <summary>Run folders of made-up results, for pages to be made from.</summary>
internal static class SampleFolders
{
    /// <summary>BER 1e-2 at −2 dB and 1e-3 at −1 dB, then none.</summary>
    public static PointResult[] Falling => [SampleRun.Point(-2, 80), SampleRun.Point(-1, 8), SampleRun.Point(0, 0)];

    public static string Write(string path, PointResult[] points, Scenario? scenario = null, RunEnd end = RunEnd.Completed, string mode = "cluster")
    {
        scenario ??= SampleRun.Scenario();
        using var folder = RunFolder.Open(new(path), PreparedSweep.Load(Sweep.Of(scenario)), mode);
        Array.ForEach(points, point => folder.PointEnded(point with { Receiver = scenario.Receivers[0].Name }));
        folder.Finish(new RunOutcome(end, points));
        return path;
    }

    /// <summary>Logs three links for so long. Halfway, cluster-1 loses its node and gets another.</summary>
    public static string WithLog(this string folder, int seconds, string reason = "it did not answer", bool wire = true)
    {
        var clock = new ManualClock();
        using var log = new InterconnectLogWriter(LineFile.Open(Path.Combine(folder, RunFiles.Log)), clock);
        LinkInterval[] lines =
        [
            .. from cluster in Enumerable.Range(0, 3)
               from direction in new[] { LinkDirection.Up, LinkDirection.Down }
               let line = SampleRun.Line(direction == LinkDirection.Up ? 7_680_000 : 0, 1, $"cluster-{cluster}", direction)
               select line with { WireBytes = wire ? line.WireBytes + 500 : null },
        ];
        for (var second = 0; second < seconds; second++)
        {
            if (second == seconds / 2)
            {
                log.Write(new NodeEvent(NodeChange.Lost, "10.0.0.2:4054", "cluster-1", reason));
                log.Write(new NodeEvent(NodeChange.Replaced, "10.0.0.3:4054", "cluster-1"));
            }

            clock.Advance(1);
            log.Write(lines);
        }

        return folder;
    }

    /// <summary>The rows of the table that a page opens with, with bars between the cells.</summary>
    public static List<string> AnswerRows(string page) =>
    [
        .. XElement.Parse($"<table>{page.Split("<table>")[1].Split("</table>")[0]}</table>").Element("tbody")!.Elements()
            .Select(row => string.Join(" | ", row.Elements().Select(cell => cell.Value))),
    ];

    /// <summary>A run in which every name is awkward.</summary>
    public static string Awkward(string path) =>
        Write(path, Falling, SampleRun.Scenario().Renamed(SampleRun.AwkwardName) with { Name = SampleRun.AwkwardName })
            .WithLog(20, SampleRun.AwkwardName);
}
