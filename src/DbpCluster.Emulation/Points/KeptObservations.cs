using System.Buffers;
using System.Numerics;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Frames;

namespace DbpCluster.Emulation.Points;

/// <summary>A cluster's H, y and N0 in the frames that may get a further pass. All of its threads may use it at once.</summary>
/// <remarks>A slice that finds no room is received again from the seed, which gives the same values but takes longer.</remarks>
/// <param name="mostBytes">Its room.</param>
internal sealed class KeptObservations(long mostBytes)
{
    /// <summary>The room of all of a replica's clusters together.</summary>
    public const long AllBytes = 128 << 20;

    private readonly Dictionary<BatchPlace, Vector<float>[]> _slices = [];
    private long _bytes;

    public void Keep(Observation slice)
    {
        var values =
            ArrayPool<Vector<float>>.Shared.Rent(slice.Channel.All.Length + slice.Received.All.Length + slice.Noise.All.Length);
        Copy(slice, values, isKept: true);
        lock (_slices)
        {
            if (_bytes + BytesOf(values) <= mostBytes && _slices.TryAdd(slice.Place, values))
            {
                _bytes += BytesOf(values);
                return;
            }
        }

        ArrayPool<Vector<float>>.Shared.Return(values);
    }

    /// <summary>Fills the observation, if that slice was kept.</summary>
    public bool TryRestore(BatchPlace place, Observation slice)
    {
        lock (_slices)
        {
            if (!_slices.TryGetValue(place, out var values))
            {
                return false;
            }

            slice.Place = place;
            Copy(slice, values, isKept: false);
            return true;
        }
    }

    public void ForgetBefore(long frame)
    {
        lock (_slices)
        {
            foreach (var (place, values) in _slices.Where(slice => slice.Key.Frame < frame))
            {
                _slices.Remove(place);
                _bytes -= BytesOf(values);
                ArrayPool<Vector<float>>.Shared.Return(values);
            }
        }
    }

    private static long BytesOf(Vector<float>[] values) => (long)values.Length * Vector<float>.Count * sizeof(float);

    private static void Copy(Observation slice, Span<Vector<float>> kept, bool isKept)
    {
        foreach (var array in new[] { slice.Channel, slice.Received, slice.Noise })
        {
            var room = kept[..array.All.Length];
            (isKept ? array.All : room).CopyTo(isKept ? room : array.All);
            kept = kept[room.Length..];
        }
    }
}
