namespace DbpCluster.Emulation.Offline;

/// <summary>How a long piece of work on files is run.</summary>
/// <param name="Threads">How many parts of it are worked on at once.</param>
/// <param name="Progress">Hears the share that is done, from 0 to 1.</param>
/// <param name="Stop">Ends the work with an <see cref="OperationCanceledException"/>.</param>
internal sealed record Job(int Threads, Action<double> Progress, CancellationToken Stop)
{
    /// <summary>Works on several items at once and gives the results in order. Only those at work are held in memory.</summary>
    public IEnumerable<TResult> Map<TItem, TResult>(IEnumerable<TItem> items, Func<TItem, TResult> work)
    {
        var (running, waiting) = (new Queue<Task<TResult>>(), items.GetEnumerator());
        using (waiting)
        {
            for (Fill(); running.TryDequeue(out var oldest);)
            {
                var result = oldest.GetAwaiter().GetResult();

                // The workers go on while the caller writes this result.
                Fill();
                yield return result;
            }
        }

        void Fill()
        {
            Stop.ThrowIfCancellationRequested();
            while (running.Count < Threads && waiting.MoveNext())
            {
                var item = waiting.Current;
                running.Enqueue(Task.Run(() => work(item)));
            }
        }
    }
}
