using DbpCluster.Emulation.Points;
using DbpCluster.Nodes.Protocol;

namespace DbpCluster.Nodes.Roles;

/// <summary>Turns the frames that a replica was given into orders for slices, as far as its credit goes.</summary>
internal sealed class SliceFeed(Point point, int threads)
{
    private readonly Credit _credit = new(point, threads);
    private readonly int _perFrame = point.Plan.Slices.Count;
    private readonly Queue<(long Frame, int Slice)> _repeats = new();
    private Queue<long> _frames = new();
    private long _ordered;
    private int _slice;

    // A frame's first slice, while the others wait for its preamble.
    private long? _awaited;

    public bool IsEmpty => _frames.Count == 0;

    /// <summary>The frames that it takes to use all credit, and to have the next burst ready.</summary>
    public int FramesWanted => ((_credit.Bursts + 1) * _credit.BurstAfter(_ordered) / _perFrame) + 2;

    public void Add(Lease lease)
    {
        for (var i = 0; i < lease.Count; i++)
        {
            _frames.Enqueue(lease.FirstFrame + i);
        }
    }

    public void DropUnbegun() => _frames = new(_frames.Take(_slice > 0 ? 1 : 0));

    /// <summary>Asks for a further pass. It comes before any new frame, so that few frames are open.</summary>
    public void Repeat(long frame)
    {
        for (var slice = 0; slice < _perFrame; slice++)
        {
            _repeats.Enqueue((frame, slice));
        }
    }

    public void Fused(long order) => _awaited = order == _awaited ? null : _awaited;

    /// <summary>The next burst, or null while there is no frame or no credit for it.</summary>
    /// <param name="slicesInFlight">Ordered, and not fused.</param>
    /// <param name="framesOpen">Begun, and not decoded. They hold memory too, so a new one begins only while they are
    /// few.</param>
    public DetectSlices? Next(int slicesInFlight, int framesOpen)
    {
        var longest = _credit.BurstAfter(_ordered - slicesInFlight);
        var credit = _credit.Bursts * longest;
        if (slicesInFlight < credit && _repeats.TryDequeue(out var repeat))
        {
            return new DetectSlices(_ordered++, repeat.Frame, repeat.Slice, Count: 1) { IsFurtherPass = true };
        }

        if (IsEmpty || _awaited is not null || slicesInFlight + longest > credit
            || (_slice == 0 && framesOpen > (credit / _perFrame) + 1))
        {
            return null;
        }

        var (first, slice, count) = (_frames.Peek(), _slice, 0);
        for (var frame = first; count < longest && _frames.TryPeek(out var next) && next == frame; count++)
        {
            if (++_slice == _perFrame)
            {
                (_slice, frame) = (0, _frames.Dequeue() + 1);
            }
        }

        _awaited = slice == 0 && _slice > 0 && point.Exchange.Preamble is not null ? _ordered : null;
        _ordered += count;
        return new DetectSlices(_ordered - count, first, slice, count);
    }
}
