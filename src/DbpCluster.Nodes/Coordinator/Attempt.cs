using DbpCluster.Emulation.Scenarios;
using DbpCluster.Nodes.Fusion;
using DbpCluster.Nodes.Protocol;
using DbpCluster.Phy.Link;

namespace DbpCluster.Nodes.Coordinator;

/// <summary>
/// One attempt at a point, with one placement. It gives fusion slices while there is credit, and counts frames in order.
/// </summary>
/// <remarks>
/// When the placement changes, the coordinator drops the attempt and makes a new one from the first frame not counted. Frames
/// are a function of their number, so nothing in flight has to be saved.
/// </remarks>
internal sealed class Attempt : IFusionListener
{
    private readonly PointTally _tally;
    private readonly int _number;
    private readonly HashSet<Node> _unready;
    private readonly Credit _credit;
    private readonly StopRule _stop;
    private readonly Dictionary<long, FrameScore> _early = [];
    private (long Order, long Frame, int Slice) _next;
    private long _fused;

    /// <param name="tally">The point.</param>
    /// <param name="number">Above every earlier attempt's.</param>
    /// <param name="placement">The nodes.</param>
    /// <param name="threads">Fusion's worker threads.</param>
    /// <param name="work">Runs a job on one of them.</param>
    public Attempt(PointTally tally, int number, Placement placement, int threads, Action<Func<object>> work)
    {
        (_tally, _number, Placement, _stop) = (tally, number, placement, tally.Point.Scenario.Stop);
        (_unready, _next) = ([.. placement.Nodes], ((long)number << 40, tally.Counts.Frames, 0));
        _credit = new Credit(tally.Point, Math.Max(threads, placement.Nodes.Max(node => node.Status?.Threads ?? 1)));
        Fusion = new FusionRole(tally.Point, placement, this, work);
        foreach (var (node, cluster) in placement.Nodes.Zip(placement.Clusters))
        {
            node.Start(tally.Point, cluster, number);
        }
    }

    public Placement Placement { get; }

    public FusionRole Fusion { get; }

    /// <summary>Whether the stop rule is met and the slices in flight have drained.</summary>
    public bool IsDone => _tally.Stop is not null && Fusion.SlicesInFlight == 0;

    /// <summary>Returns true for the last node to get ready. Then <see cref="Order"/> starts the work.</summary>
    public bool Ready(Node node, PointReady ready) => ready.Attempt == _number && _unready.Remove(node) && _unready.Count == 0;

    /// <summary>Orders slices while there is credit.</summary>
    public void Order()
    {
        var (perFrame, burst) = (_tally.Point.Plan.Slices.Count, _credit.BurstAfter(_fused));
        var credit = _credit.Bursts * burst;

        // Frames that wait to be decoded hold memory too, so a new one begins only while they are few.
        while (_tally.Stop is null && _next.Frame < _stop.MaxFrames && Fusion.SlicesInFlight + burst <= credit
            && (_next.Slice > 0 || _next.Frame - _tally.Counts.Frames <= (credit / perFrame) + 1))
        {
            var count = (int)Math.Min(burst, ((_stop.MaxFrames - _next.Frame) * perFrame) - _next.Slice);
            Fusion.Start(new DetectSlices(_next.Order, _next.Frame, _next.Slice, count));
            var (frames, slice) = Math.DivRem(_next.Slice + count, perFrame);
            _next = (_next.Order + count, _next.Frame + frames, slice);
        }
    }

    void IFusionListener.SliceFused(int vectors, long clipped, long[] up, long down, TimeSpan? latency)
    {
        _fused++;
        _tally.CountSlice(vectors, clipped, Placement.Clusters, up, down);
        foreach (var node in Placement.Nodes)
        {
            node.CountVectors(vectors, Placement.IsDegraded);
        }

        if (latency is { } time)
        {
            _tally.CountLatency(time);
        }

        Order();
    }

    void IFusionListener.FrameScored(long frame, FrameScore score)
    {
        _early[frame] = score;
        while (_tally.Stop is null && _early.Remove(_tally.Counts.Frames, out var next))
        {
            _tally.CountFrame(next, Placement.IsDegraded);
        }

        Fusion.IsDraining = _tally.Stop is not null;
        Order();
    }
}
