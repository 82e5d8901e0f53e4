namespace DbpCluster.Phy.Link;

/// <summary>What is sent, made from the seed on demand. The last few frames are kept, since each has many slices.</summary>
internal sealed class SentFrames(FrameFormat format, long seed)
{
    private const long BytesKept = 32 << 20;

    private readonly Entry?[] _kept = new Entry?[Math.Clamp(BytesKept / ((long)format.Users * (format.BlockBits + format.Vectors)), 2, 32)];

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
                entry = new Entry(frame, format.Transmit(seed, frame));
                Volatile.Write(ref place, entry);
            }

            return entry.Sent;
        }
    }

    private sealed record Entry(long Frame, SentFrame Sent);
}
