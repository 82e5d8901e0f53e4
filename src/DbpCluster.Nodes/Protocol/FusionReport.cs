using DbpCluster.Phy.Link;

namespace DbpCluster.Nodes.Protocol;

/// <summary>A decoded frame, and the time from its first order to its last slice.</summary>
internal sealed record ScoredFrame(long Frame, FrameScore Score, TimeSpan Latency);

/// <summary>What a replica's fusion has done since its last report. It is all that a replica returns.</summary>
/// <param name="Vectors">Those of the slices fused.</param>
/// <param name="Clipped">Values in them that the format could not hold.</param>
/// <param name="Up">Their payload towards fusion, on each link of the team.</param>
/// <param name="Down">Their payload from fusion, likewise.</param>
/// <param name="Frames">In any order.</param>
/// <param name="Wanted">The frames that it would like to have been given by now, in the whole attempt.</param>
/// <param name="IsDrained">Whether it was told to drain, and has.</param>
/// <param name="Rounds">The most that a slice of an open-ended exchange has taken. Otherwise 0.</param>
internal sealed record FusionReport(
    long Vectors, long Clipped, long[] Up, long[] Down, IReadOnlyList<ScoredFrame> Frames, long Wanted, bool IsDrained,
    int Rounds = 0)
{
    public static FusionReport Read(byte[] body)
    {
        using var reader = new BinaryReader(new MemoryStream(body));
        long Whole() => reader.Read7BitEncodedInt64();
        T[] List<T>(Func<T> read)
        {
            var items = new T[Math.Min(Whole(), body.Length)];
            for (var i = 0; i < items.Length; i++)
            {
                items[i] = read();
            }

            return items;
        }

        ScoredFrame Frame() => new(
            Whole(), new FrameScore(List(() => (int)Whole()), Whole(), reader.ReadDouble(), Whole(), reader.ReadDouble()),
            TimeSpan.FromTicks(Whole()));
        return new(Whole(), Whole(), List(Whole), List(Whole), List(Frame), Whole(), reader.ReadBoolean(), (int)Whole());
    }

    public byte[] ToBytes()
    {
        var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        void Write(params long[] numbers) => Array.ForEach(numbers, writer.Write7BitEncodedInt64);
        Write([Vectors, Clipped, Up.Length, .. Up, Down.Length, .. Down, Frames.Count]);
        foreach (var (frame, score, latency) in Frames)
        {
            Write([frame, score.BitErrors.Length, .. score.BitErrors, score.UncodedErrors]);
            writer.Write(score.NormalizedSquaredError);
            Write(score.BeliefCount);
            writer.Write(score.InformationBits);
            Write(latency.Ticks);
        }

        Write(Wanted);
        writer.Write(IsDrained);
        Write(Rounds);
        return stream.ToArray();
    }
}
