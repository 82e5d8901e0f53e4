using DbpCluster.Emulation;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Stages;
using DbpCluster.Nodes;

namespace DbpCluster.Studies;

/// <summary>Hears what a study is doing, and how much of it is done, from 0 to 1.</summary>
internal delegate void StudyProgress(string label, double share);

/// <summary>Makes a study's runs, each just as <c>dbp run --mode local</c> would.</summary>
internal sealed class Bench(int threads, CancellationToken stop)
{
    public int Threads => threads;

    public CancellationToken Stop => stop;

    /// <summary>Runs the experiment's points in order, up to and with the first that is <paramref name="enough"/>.</summary>
    /// <exception cref="OperationCanceledException">The study was interrupted.</exception>
    /// <exception cref="RunFailedException">The run failed.</exception>
    public async Task<IReadOnlyList<PointResult>> RunAsync(
        Experiment experiment, Func<PointResult, bool>? enough = null, Action<RunProgress>? progress = null)
    {
        stop.ThrowIfCancellationRequested();
        using var end = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var sink = new Collector(enough, progress, end);
        var outcome = await LocalRun.RunAsync(experiment, sink, new RunSettings(threads), end.Token);
        stop.ThrowIfCancellationRequested();
        return outcome.Failure is { } failure ? throw new RunFailedException(failure) : sink.Points;
    }

    private sealed class Collector(Func<PointResult, bool>? enough, Action<RunProgress>? report, CancellationTokenSource end) : IRunSink
    {
        public List<PointResult> Points { get; } = [];

        public void Progress(RunProgress progress) => report?.Invoke(progress);

        public void PointEnded(PointResult point)
        {
            // How far the run gets before it hears of the end depends on timing, so nothing later is kept.
            if (!end.IsCancellationRequested)
            {
                Points.Add(point);
                if (enough?.Invoke(point) == true)
                {
                    end.Cancel();
                }
            }
        }
    }
}
