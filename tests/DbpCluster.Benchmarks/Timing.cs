using System.Diagnostics;

namespace DbpCluster.Benchmarks;

/// <summary>Times calls within this process.</summary>
/// <remarks>
/// Half of the benchmark's ratios are against other programs, which a harness for .NET methods cannot time. So every
/// side of every ratio is taken alike: the best of many short batches, which a busy machine disturbs least.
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

    /// <summary>The bytes that a call allocates, once it has run before.</summary>
    public static long AllocatedBytes(Action call)
    {
        call();
        var before = GC.GetAllocatedBytesForCurrentThread();
        call();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }
}
