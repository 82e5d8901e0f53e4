using DbpCluster.Emulation.Points;
using DbpCluster.Emulation.Results;

namespace DbpCluster.Nodes.Roles;

/// <summary>The memory in which .NET makes new objects. Its first use costs a page fault for every 4 kB.</summary>
internal static class HeapWarmUp
{
    // As dbp sets it, in DOTNET_GCgen0size.
    private const long Bytes = 64 << 20;
    private const int CopiesInAkka = 6;
    private const int Piece = 64 << 10;

    /// <summary>Touches all of it now, if Akka.Remote's copies of the point's payloads would fill it anyway.</summary>
    public static void Prepare(Point point)
    {
        var (scenario, collections) = (point.Scenario, GC.CollectionCount(0));
        var payload = TrafficFormula.Of(scenario, point.Receiver).Busiest * scenario.FrameSymbols
            * Math.Min(scenario.Stop.MinFrames, scenario.Stop.MaxFrames);
        if (CopiesInAkka * payload <= Bytes)
        {
            return;
        }

        for (long used = 0; used < Bytes && GC.CollectionCount(0) == collections; used += Piece)
        {
            GC.KeepAlive(new byte[Piece]);
        }
    }
}
