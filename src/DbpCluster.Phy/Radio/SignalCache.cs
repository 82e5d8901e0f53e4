using System.Runtime.InteropServices;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Radio;

/// <summary>What some antennas get in a slot before any noise, which all SNRs and receivers of a sweep have in common.</summary>
internal enum Signal
{
    Data,
    Pilots,
    TrueChannel,
    KnownChannel,
}

/// <summary>A piece of a frame's signal: one group of the batch of so many vectors from that one on, or else all.</summary>
internal readonly record struct SignalPart(
    Signal Signal, long Frame, AntennaLanes Antennas, int FirstVector = 0, int Vectors = 0, int Group = 0);

/// <summary>Keeps signals for later points, bit for bit. All threads may use it at once.</summary>
/// <remarks>
/// A source names all that its signals follow from. To make room, the source that was used longest ago goes as a whole. A source
/// that fills the cache alone keeps what it has, since every point begins with the same frames.
/// </remarks>
/// <param name="mostBytes">Its room.</param>
internal sealed class SignalCache(long mostBytes)
{
    // From the least recently used on.
    private readonly OrderedDictionary<object, Dictionary<SignalPart, byte[]>> _sources = [];

    /// <summary>The process's own: 128 MiB, or a 32nd of its memory if that is less.</summary>
    public static SignalCache Shared { get; } = new(Math.Min(128 << 20, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 32));

    public long MostBytes => mostBytes;

    public long Bytes { get; private set; }

    /// <summary>Fills the values, if that part was kept.</summary>
    public bool TryRead(object source, SignalPart part, Span<ComplexLanes> values)
    {
        byte[]? kept;
        lock (_sources)
        {
            kept = Use(source)?.GetValueOrDefault(part);
        }

        kept?.CopyTo(MemoryMarshal.AsBytes(values));
        return kept is not null;
    }

    /// <summary>Keeps a copy, if there is room.</summary>
    public void Keep(object source, SignalPart part, ReadOnlySpan<ComplexLanes> values)
    {
        var bytes = MemoryMarshal.AsBytes(values);
        lock (_sources)
        {
            var parts = Use(source) ?? (_sources[source] = []);
            while (Bytes + bytes.Length > mostBytes && _sources.Count > 1)
            {
                Bytes -= _sources.GetAt(0).Value.Values.Sum(kept => (long)kept.Length);
                _sources.RemoveAt(0);
            }

            if (Bytes + bytes.Length <= mostBytes && !parts.ContainsKey(part))
            {
                // The collector would copy an array that is not pinned twice as it ages.
                bytes.CopyTo(parts[part] = GC.AllocateUninitializedArray<byte>(bytes.Length, pinned: true));
                Bytes += bytes.Length;
            }
        }
    }

    private Dictionary<SignalPart, byte[]>? Use(object source)
    {
        if (_sources.Remove(source, out var parts))
        {
            _sources.Add(source, parts);
        }

        return parts;
    }
}

/// <summary>The signals of one source in a cache.</summary>
internal sealed record KeptSignals(SignalCache Cache, object Source)
{
    public bool TryRead(SignalPart part, Span<ComplexLanes> values) => Cache.TryRead(Source, part, values);

    public void Keep(SignalPart part, ReadOnlySpan<ComplexLanes> values) => Cache.Keep(Source, part, values);
}
