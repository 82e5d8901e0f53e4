using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Radio;

/// <summary>What is sent, made from the seed on demand. The last few frames are kept, since each has many slices.</summary>
internal sealed class SentFrames(FrameFormat format, FrameGrid grid, long seed)
{
    private const long BytesKept = 32 << 20, BytesInLanes = 2 << 20;
    private const int MostInLanes = 16;

    private static readonly float[] Labels = [.. Enumerable.Range(0, byte.MaxValue + 1)];

    private readonly Entry?[] _kept =
        new Entry?[Math.Clamp(BytesKept / ((long)format.Users * (format.BlockBits + format.Symbols)), 2, 128)];

    // The clusters of one process hear the same symbols, so a batch is put into lanes once for many of them.
    private readonly List<(BatchPlace Place, int Vectors, LaneArray Symbols)> _idle = [];

    public FrameFormat Format => format;

    public SentFrame this[long frame]
    {
        get
        {
            // Two threads that race here make the same frame twice, which is harmless.
            ref var place = ref _kept[frame % _kept.Length];
            var entry = Volatile.Read(ref place);
            if (entry?.Frame != frame)
            {
                entry = new Entry(frame, format.CreateFrame(seed, frame));
                Volatile.Write(ref place, entry);
            }

            return entry.Sent;
        }
    }

    /// <summary>Lends a batch's symbols for the length of a call.</summary>
    public void Lend(BatchPlace place, LaneLayout layout, Action<BatchPlace, LaneArray> use)
    {
        var (held, symbols) = Borrow(place, layout);
        if (held != place)
        {
            Write(place, layout, symbols);
        }

        use(place, symbols);
        lock (_idle)
        {
            _idle.Add((place, layout.Vectors, symbols));
        }
    }

    /// <summary>Writes a batch into lanes: its symbols, or their labels if the array is one of labels.</summary>
    public void Write(BatchPlace place, LaneLayout layout, LaneArray array)
    {
        if (array.Field.LabelBits is null)
        {
            Write(this[place.Frame], place.FirstVector, layout, array, format.Constellation.SinglePoints);
        }
        else
        {
            Write(this[place.Frame], place.FirstVector, layout, array, Labels);
        }
    }

    /// <summary>An array that holds this batch already, a new one, or the one of its size that has been idle longest.</summary>
    private (BatchPlace? Held, LaneArray Symbols) Borrow(BatchPlace place, LaneLayout layout)
    {
        lock (_idle)
        {
            var at = _idle.FindIndex(idle => idle.Vectors == layout.Vectors && idle.Place == place);
            var hasRoom = _idle.Count < Math.Min(MostInLanes, BytesInLanes / (8L * layout.Vectors * format.Streams));
            if ((at < 0 && !hasRoom ? _idle.FindIndex(idle => idle.Vectors == layout.Vectors) : at) is >= 0 and var found)
            {
                var (held, _, symbols) = _idle[found];
                _idle.RemoveAt(found);
                return (held, symbols);
            }
        }

        return (null, new(layout, Field.Complex(format.Streams)));
    }

    [MethodImpl(Lanes.Kernel)]
    private void Write<T>(SentFrame sent, int firstVector, LaneLayout layout, LaneArray array, T[] valueOfLabel)
        where T : struct
    {
        var rented = ArrayPool<T>.Shared.Rent(layout.Vectors * format.Streams);
        var values = rented.AsSpan(0, layout.Vectors * format.Streams);
        var (at, labels, streams) = (0, sent.Labels, format.Streams);
        foreach (var element in grid.Elements.AsSpan(firstVector, layout.Vectors))
        {
            foreach (var label in labels.AsSpan(element * streams, streams))
            {
                values[at++] = valueOfLabel[label];
            }
        }

        array.Write(MemoryMarshal.Cast<T, float>(values), array.Field.Columns);
        ArrayPool<T>.Shared.Return(rented);
    }

    private sealed record Entry(long Frame, SentFrame Sent);
}
