using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Stages;

namespace DbpCluster.Nodes.Fusion;

/// <summary>How many slices fusion may have in flight: enough to keep workers and links busy, within a bound on memory.</summary>
internal static class Credit
{
    private const long BytesInMemory = 128 << 20;
    private const int ForBusyWorkers = 8;
    private const int ForDelay = 64;

    public static int For(Point point, int threads)
    {
        var link = point.Scenario.Link;
        var slices = Math.Max(ForBusyWorkers, 2 * threads);
        double wanted = slices + (link.Delay > TimeSpan.Zero ? ForDelay : 0);
        if (link.BitsPerSecond is { } rate)
        {
            // On a slow link more would only queue, and would have to drain when the point ends.
            var perSecond = rate / 8 / (TrafficFormula.Of(point.Scenario, point.Receiver).Busiest * point.Plan.Slices[0].Vectors);
            var roundTrips = 2 * link.Delay.TotalSeconds * point.Exchange.Rounds;
            wanted = Math.Clamp(perSecond, point.Exchange.Rounds > 1 ? 4 : 2, slices) + Math.Min(Math.Ceiling(perSecond * roundTrips), 4 * ForDelay);
        }

        return (int)Math.Max(Math.Min(wanted, BytesInMemory / point.Plan.BytesInMemory), 2);
    }
}
