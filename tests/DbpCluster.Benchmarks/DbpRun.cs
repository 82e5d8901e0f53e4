using System.Diagnostics;
using DbpCluster.Arrays.Storage;
using DbpCluster.Emulation.Results;
using DbpCluster.Reporting.Folders;

namespace DbpCluster.Benchmarks;

/// <summary>A run of the real command, measured from outside.</summary>
internal sealed class DbpRun
{
    private readonly List<(TimeSpan Wall, TimeSpan Processor)> _pointEnds = [];

    /// <param name="cores">The cores that all its processes share.</param>
    /// <param name="arguments">Those of <c>dbp run</c> or <c>dbp fusion</c>, with spaces between.</param>
    /// <param name="antennas">Antenna nodes to start for <c>dbp fusion</c>.</param>
    /// <param name="build">Default: this one.</param>
    public DbpRun(int cores, string arguments, int antennas = 0, Build? build = null)
    {
        using var limit = new Cores(cores);
        using var processes = new DbpProcesses(build);
        Watch(processes, processes.StartMain(arguments), antennas);
        Points = StoredRun.Open(processes.Folder).Points;
        ReportMegabytes = new FileInfo(Path.Combine(processes.Folder, RunFiles.Report)).Length / 1e6;
    }

    public IReadOnlyList<PointResult> Points { get; }

    /// <summary>The largest resident size of a process that was started here, at the end of a point.</summary>
    public double PeakMegabytes { get; private set; }

    /// <summary>The same of the processes that the main one has started, such as a plug-in's. Only on Linux.</summary>
    public double ChildMegabytes { get; private set; }

    public double ReportMegabytes { get; }

    /// <summary>The wall time of the whole command.</summary>
    public double Seconds { get; private set; }

    /// <summary>The mean time from the end of one point to the end of the next, after the first.</summary>
    public double MillisecondsBetweenPoints =>
        (_pointEnds[^1].Wall - _pointEnds[0].Wall).TotalMilliseconds / (_pointEnds.Count - 1);

    /// <summary>From the command's start to the end of its first point.</summary>
    public double FirstPointSeconds => _pointEnds[0].Wall.TotalSeconds;

    /// <summary>The time of the fastest point.</summary>
    public double PointSeconds => Points.Min(point => point.Seconds);

    /// <summary>Microseconds per vector in the fastest point. The first ones include compiling.</summary>
    public double Microseconds => Points.Min(point => 1e6 * point.Seconds / point.Vectors);

    /// <summary>The share of a core that the fusion process took, in the point where that was least.</summary>
    public double LeastBusyShare => LaterPoints.Min(point => point.Processor / point.Wall);

    private IEnumerable<(TimeSpan Wall, TimeSpan Processor, long Vectors)> LaterPoints => _pointEnds.Skip(1)
        .Select((end, i) => (end.Wall - _pointEnds[i].Wall, end.Processor - _pointEnds[i].Processor, Points[i + 1].Vectors));

    /// <summary>The fusion process's processor time a vector, in microseconds, in its cheapest point after the first.</summary>
    /// <param name="upkeep">A share of a core to leave out.</param>
    public double FusionMicroseconds(double upkeep = 0) =>
        LaterPoints.Min(point => (point.Processor - upkeep * point.Wall).TotalMicroseconds / point.Vectors);

    /// <summary>The arguments for so many points of so many frames.</summary>
    public static string Sweep(string exchange, int points, int frames) =>
        $"--set receivers.gmp.exchange={exchange} {PointsFrom(0, points, frames)}";

    /// <summary>The same for any receiver, at SNRs just above this one.</summary>
    public static string PointsFrom(double snrDb, int points, int frames) =>
        $"--set snr_db=[{string.Join(',', Enumerable.Range(0, points).Select(i => snrDb + (0.01 * i)))}] --frames {frames}";

    private void Watch(DbpProcesses processes, Process main, int antennas)
    {
        var (clock, said) = (Stopwatch.StartNew(), new List<string>());
        while (main.StandardError.ReadLine() is { } line)
        {
            said.Add(line);
            if (line.StartsWith(DbpProcesses.AddressLine, StringComparison.Ordinal))
            {
                processes.StartAntennas(line, antennas);
            }

            if (line.Contains("stop: ", StringComparison.Ordinal))
            {
                processes.All.ToList().ForEach(process => process.Refresh());
                _pointEnds.Add((clock.Elapsed, main.TotalProcessorTime));
                PeakMegabytes = processes.All.Select(process => process.HasExited ? 0 : process.PeakWorkingSet64 / 1e6)
                    .Append(PeakMegabytes).Max();
                ChildMegabytes = DbpProcesses.MegabytesOfChildren(main).Append(ChildMegabytes).Max();
            }
        }

        main.WaitForExit();
        Seconds = clock.Elapsed.TotalSeconds;
        if (main.ExitCode != 0)
        {
            throw new InvalidOperationException($"dbp exited with {main.ExitCode}:\n{string.Join('\n', said)}");
        }
    }
}
