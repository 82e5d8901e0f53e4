using System.Buffers;
using System.Numerics;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.Numerics;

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

    /// <summary>Keeps a copy, if there is room.</summary>
    public void Keep(Observation slice)
    {
        var length = PartsOf(slice).Sum(part => part.All.Length);
        lock (_slices)
        {
            if (_bytes + BytesOf(length) > mostBytes || _slices.ContainsKey(slice.Place))
            {
                return;
            }

            var room = (_slices[slice.Place] = ArrayPool<Vector<float>>.Shared.Rent(length)).AsSpan();
            _bytes += BytesOf(room.Length);
            foreach (var part in PartsOf(slice))
            {
                part.All.CopyTo(room);
                room = room[part.All.Length..];
            }
        }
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
            var rest = values.AsSpan();
            foreach (var part in PartsOf(slice))
            {
                rest[..part.All.Length].CopyTo(part.All);
                rest = rest[part.All.Length..];
            }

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
                _bytes -= BytesOf(values.Length);
                ArrayPool<Vector<float>>.Shared.Return(values);
            }
        }
    }

    private static long BytesOf(int registers) => (long)registers * Lanes.Count * sizeof(float);

    private static LaneArray[] PartsOf(Observation slice) => [slice.Channel, slice.Received, slice.Noise];
}
