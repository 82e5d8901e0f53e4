using DbpCluster.Emulation.Points;
using DbpCluster.Nodes.Protocol;

namespace DbpCluster.Nodes.Coordinator;

/// <summary>Deals a point's frames to the replicas, and counts their scores in frame order.</summary>
/// <remarks>So neither the counts nor the frame that meets the stop rule depend on who worked on what, or how fast.</remarks>
internal sealed class FrameQueue(PointTally tally)
{
    private const int BytesOfEarlyScores = 16 << 20;

    private readonly long _end = tally.Point.Scenario.Stop.MaxFrames;
    private readonly int _mostEarly = BytesOfEarlyScores
        / (300 + (sizeof(int) * tally.Point.Scenario.Users) + (2 * sizeof(long) * tally.Point.Clusters.Count));
    private readonly SortedSet<long> _returned = [];
    private readonly Dictionary<long, (ScoredFrame Frame, ActiveClusters Active)> _early = [];
    private long _next = tally.Counts.Frames;

    /// <summary>Frames without a score, up to the most that the point may have.</summary>
    public long Remaining => _end - tally.Counts.Frames - _early.Count;

    /// <summary>Up to so many consecutive frames, or null. Those that a lost replica held come first.</summary>
    public Lease? Take(int most)
    {
        if (_returned.Count > 0)
        {
            var (first, count) = (_returned.Min, 0);
            while (count < most && _returned.Remove(first + count))
            {
                count++;
            }

            return new Lease(first, count);
        }

        // While one replica is stuck on a frame, the others' scores wait behind it.
        var fresh = _early.Count < _mostEarly ? (int)Math.Min(most, _end - _next) : 0;
        _next += fresh;
        return fresh > 0 ? new Lease(_next - fresh, fresh) : null;
    }

    public void Return(IEnumerable<long> frames) => _returned.UnionWith(frames);

    public void Add(ScoredFrame frame, ActiveClusters active)
    {
        tally.CountLatency(frame.Latency);
        _early[frame.Frame] = (frame, active);
        while (tally.Stop is null && _early.Remove(tally.Counts.Frames, out var next))
        {
            tally.CountFrame(next.Frame, next.Active);
        }
    }
}
