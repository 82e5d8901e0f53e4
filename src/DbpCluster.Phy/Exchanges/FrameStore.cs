using System.Collections.Concurrent;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.Interconnect;

namespace DbpCluster.Phy.Exchanges;

/// <summary>What a node's batches share for the length of a frame. All of its threads may use it at once.</summary>
/// <param name="vectors">Those of a frame. 0 keeps everything, for a caller that repeats batches.</param>
/// <param name="servingIn">Who serves whom in a frame. Null outside a network.</param>
internal sealed class FrameStore(int vectors, Func<long, ServingSets>? servingIn = null)
{
    private const int FramesKept = 32;

    private readonly RecentFrames<ServingSets>? _serving = servingIn is null ? null : new(FramesKept, servingIn);
    private readonly ConcurrentDictionary<(int Node, long Frame), Kept> _kept = [];

    /// <summary>For a detector outside a network, and without a preamble.</summary>
    public static FrameStore None { get; } = new(0);

    public ServingSets? ServingIn(long frame) => _serving?[frame];

    /// <summary>Keeps what a node has learnt in a frame's preamble.</summary>
    public void Keep(int node, long frame, object value) => _kept[(node, frame)] = new(value) { Unused = vectors };

    /// <summary>Gives that to a batch of so many vectors. It is dropped once all batches of the frame have had it.</summary>
    public T Use<T>(int node, long frame, int batchVectors)
    {
        var kept = _kept[(node, frame)];
        if (Interlocked.Add(ref kept.Unused, -batchVectors) == 0)
        {
            _kept.TryRemove((node, frame), out _);
        }

        return (T)kept.Value;
    }

    private sealed record Kept(object Value)
    {
        public int Unused;
    }
}
