using DbpCluster.Emulation;
using DbpCluster.Emulation.Points;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Nodes;
using DbpCluster.Nodes.Launching;

namespace DbpCluster.Studies;

/// <summary>Hears what a study is doing, and how much of it is done, from 0 to 1.</summary>
internal delegate void StudyProgress(string label, double share);

/// <summary>Makes a study's runs, each just as <c>dbp run --mode local</c> would.</summary>
internal sealed class StudyRunner(int threads, StudyJournal? journal, CancellationToken stop)
{
    public int Threads => threads;

    public CancellationToken Stop => stop;

    public StudyJournal? Journal => journal;

    /// <summary>Runs the experiment's points in order, up to and with the first that is <paramref name="enough"/>.</summary>
    /// <exception cref="OperationCanceledException">The study was interrupted.</exception>
    /// <exception cref="RunFailedException">The run failed.</exception>
    public async Task<IReadOnlyList<PointResult>> RunAsync(
        Experiment experiment, Func<PointResult, bool>? enough = null, Action<RunProgress>? progress = null)
    {
        stop.ThrowIfCancellationRequested();
        var scenario = experiment.Scenario;
        var places = scenario.Receivers.SelectMany(_ => scenario.SnrDb, (receiver, snr) => (Receiver: receiver, SnrDb: snr))
            .ToList();
        var prepared = PreparedSweep.Of(experiment);
        var known = new SweepResults(
            prepared.Sweep, places.Select(place => journal?.Find(scenario, place.Receiver, place.SnrDb)).OfType<PointResult>());
        var finished = known.Points.Where(point => point.IsFinished).ToDictionary(point => (point.Receiver, point.SnrDb));
        using var end = CancellationTokenSource.CreateLinkedTokenSource(stop);
        if (Enough() is null)
        {
            var settings = new RunSettings(threads) { Resume = [.. known.Points] };
            var outcome = await LocalRun.RunAsync(prepared, new Collector(Ended, progress), settings, end.Token);
            stop.ThrowIfCancellationRequested();
            if (outcome.Failure is { } failure)
            {
                throw new RunFailedException(failure);
            }
        }

        return Enough()!;

        void Ended(PointResult point)
        {
            journal?.Add(scenario, point);
            if (point.IsFinished && finished.TryAdd((point.Receiver, point.SnrDb), point)
                && Enough() is not null)
            {
                end.Cancel();
            }
        }

        // Null until every point up to the last one needed is finished. How much further a run got depends on timing.
        List<PointResult>? Enough()
        {
            var points = places.Select(place => finished.GetValueOrDefault((place.Receiver.Name, place.SnrDb)))
                .TakeWhile(point => point is not null).OfType<PointResult>().ToList();
            var last = points.FindIndex(point => enough?.Invoke(point) == true);
            return last >= 0 ? points[..(last + 1)] : points.Count == places.Count ? points : null;
        }
    }

    private sealed class Collector(Action<PointResult> ended, Action<RunProgress>? report) : IRunSink
    {
        public void Progress(RunProgress progress) => report?.Invoke(progress);

        public void PointEnded(PointResult point) => ended(point);
    }
}
