using DbpCluster.Emulation.Points;
using DbpCluster.Emulation.Results;
using DbpCluster.Phy.Radio;

namespace DbpCluster.Nodes.Roles;

/// <summary>The memory in which .NET makes objects, at the moments when a node knows more about it than the collector.</summary>
internal static class Heap
{
    // As dbp sets it, in DOTNET_GCgen0size.
    private const long Bytes = 64 << 20;
    private const int CopiesInAkka = 2;
    private const int Piece = 64 << 10;

    // In another program's process, the size of the heap says nothing about this run.
    private static readonly bool IsSetByDbp = Environment.GetEnvironmentVariable("DOTNET_GCgen0size") is not null;

    /// <summary>
    /// Collects now if so many bytes, just let go, are too many to have died young. They would pile up otherwise.
    /// </summary>
    public static void Freed(long bytes)
    {
        if (IsSetByDbp && bytes > Bytes / 2)
        {
            GC.Collect();
        }
    }

    /// <summary>Collects the workspaces of the last point or warm-up, if those may be large.</summary>
    public static void PointEnded() =>
        Freed(GC.GetTotalMemory(forceFullCollection: false) - SignalCache.Shared.Bytes - (2 * Bytes));

    /// <summary>Touches the young heap now, if Akka.Remote's copies of the point's payloads would fill it anyway.</summary>
    /// <remarks>Its first use costs a page fault for every 4 kB.</remarks>
    public static void WarmUp(Point point)
    {
        var (scenario, collections) = (point.Scenario, GC.CollectionCount(0));
        var payload = TrafficFormula.Of(scenario, point.Receiver).Busiest * scenario.FrameSymbols
            * Math.Min(scenario.Stop.MinFrames, scenario.Stop.MaxFrames);
        if (!IsSetByDbp || CopiesInAkka * payload <= Bytes)
        {
            return;
        }

        for (long used = 0; used < Bytes && GC.CollectionCount(0) == collections; used += Piece)
        {
            GC.KeepAlive(new byte[Piece]);
        }
    }
}
