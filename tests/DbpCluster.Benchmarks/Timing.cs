using System.Diagnostics;

namespace DbpCluster.Benchmarks;

/// <summary>Times calls within this process.</summary>
/// <remarks>
/// Half of the benchmark's ratios are against other programs, which a harness for .NET methods cannot time. So both
/// sides of a ratio are taken alike here: as the best of many short batches, or in turns.
/// </remarks>
internal static class Timing
{
    private static readonly TimeSpan Batch = TimeSpan.FromMilliseconds(2);

    // Long enough for the runtime to have compiled every method a second time, at full speed.
    private static readonly TimeSpan Total = TimeSpan.FromSeconds(0.8);

    /// <summary>Microseconds for one of the <paramref name="items"/> that a call handles.</summary>
    public static double Microseconds(Action call, double items)
    {
        call();
        var best = double.PositiveInfinity;
        for (var total = Stopwatch.StartNew(); total.Elapsed < Total;)
        {
            var (calls, batch) = (0, Stopwatch.StartNew());
            for (; batch.Elapsed < Batch; calls++)
            {
                call();
            }

            best = Math.Min(best, batch.Elapsed.TotalMicroseconds / calls);
        }

        return best / items;
    }

    /// <summary>The pair with the median ratio, of two measurements that take turns so that a busy machine slows both alike.</summary>
    public static (double First, double Second) Alternate(Func<double> first, Func<double> second, int rounds) =>
        Enumerable.Range(0, rounds).Select(_ => (First: first(), Second: second())).OrderBy(pair => pair.First / pair.Second).ElementAt(rounds / 2);

    /// <summary>Microseconds for one of so many calls.</summary>
    public static double Mean(Action call, int calls)
    {
        var clock = Stopwatch.StartNew();
        for (var i = 0; i < calls; i++)
        {
            call();
        }

        return clock.Elapsed.TotalMicroseconds / calls;
    }

    /// <summary>The bytes that a call allocates, once it has run before.</summary>
    public static long AllocatedBytes(Action call)
    {
        call();
        var before = GC.GetAllocatedBytesForCurrentThread();
        call();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }
}
