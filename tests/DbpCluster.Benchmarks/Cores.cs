using System.Diagnostics;
using System.Numerics;

namespace DbpCluster.Benchmarks;

/// <summary>Keeps the processes that the main thread starts to some cores, until it is disposed. macOS has no such limit.</summary>
internal sealed class Cores : IDisposable
{
    private readonly long _allowed;

    public Cores(int count)
    {
        if (OperatingSystem.IsLinux() || OperatingSystem.IsWindows())
        {
            var kept = _allowed = Process.GetCurrentProcess().ProcessorAffinity;
            while (BitOperations.PopCount((ulong)kept) > count)
            {
                kept &= kept - 1;
            }

            Allow(kept);
        }
    }

    public void Dispose() => Allow(_allowed);

    private static void Allow(long cores)
    {
        if (OperatingSystem.IsLinux() || OperatingSystem.IsWindows())
        {
            Process.GetCurrentProcess().ProcessorAffinity = (nint)cores;
        }
    }
}
