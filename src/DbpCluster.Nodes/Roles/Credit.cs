using DbpCluster.Emulation.Points;
using DbpCluster.Emulation.Results;

namespace DbpCluster.Nodes.Roles;

/// <summary>How much work fusion may have in flight: enough to keep workers and links busy, within a bound on memory.</summary>
/// <remarks>
/// Work is ordered in bursts of slices, since waking every thread on a message's way costs as much as a small slice does.
/// Whatever is in flight when a point ends is wasted, so the bursts grow only as the point goes on.
/// </remarks>
internal sealed class Credit
{
    private const long BytesInMemory = 128 << 20;
    private const int ForBusyWorkers = 8;
    private const int ForDelay = 64;
    private const int ForEachRelay = 2;
    private const int LongestBurst = 8;
    private const int PayloadOfBurst = 400_000;
    private const int FusedForEachInFlight = 8;

    private readonly int _longest = 1;

    public Credit(Point point, int threads)
    {
        var link = point.Scenario.Link;
        var payload = TrafficFormula.Of(point.Scenario, point.Receiver with { Passes = 1 }).Busiest
            * point.Plan.Slices[0].Vectors;
        var (busy, fitting) = (Math.Max(ForBusyWorkers, 2 * threads), BytesInMemory / point.Plan.BytesInMemory);
        var hops = point.Topology.Hops;
        double wanted = busy + (link.Delay > TimeSpan.Zero ? ForDelay : 0);
        if (link.BitsPerSecond is { } rate)
        {
            // On a slow link more would only queue, and would have to drain when the point ends.
            var perSecond = rate / 8 / payload;
            var roundTrips = 2 * link.Delay.TotalSeconds * point.Chain.Steps.Rounds * hops;
            wanted = Math.Clamp(perSecond, point.Chain.Steps.Rounds > 1 ? 4 : 2, busy)
                + Math.Min(Math.Ceiling(perSecond * roundTrips), 4 * ForDelay);
        }

        // A relay works on one slice while its child works on the next.
        Bursts = (int)Math.Max(Math.Min(wanted + (ForEachRelay * (hops - 1)), fitting), fitting > 0 ? 2 : 1);
        if (link == new Emulation.Scenarios.LinkSettings() && point.Chain.Steps is { Rounds: 1, Preamble: [] }
            && !point.Receiver.SendsFeedback)
        {
            _longest = (int)Math.Clamp(Math.Min(PayloadOfBurst / payload, fitting / Bursts), 1, LongestBurst);
        }
    }

    /// <summary>Bursts in flight.</summary>
    public int Bursts { get; }

    /// <summary>Where clusters share their threads: the jobs of each that keep those busy. More would only take memory.</summary>
    public static int JobsPerCluster(Point point, int threads) => (int)Math.Ceiling(4.0 * threads / point.Clusters.Count);

    /// <summary>The slices in a burst, once so many have been fused.</summary>
    public int BurstAfter(long fused) => (int)Math.Clamp(fused / (FusedForEachInFlight * Bursts), 1, _longest);
}
