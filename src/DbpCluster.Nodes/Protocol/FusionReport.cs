using DbpCluster.Phy.Scoring;

namespace DbpCluster.Nodes.Protocol;

/// <summary>What a frame's first pass put on the interconnect, or all its further ones.</summary>
/// <param name="Up">Its payload towards fusion, on each link between the active clusters.</param>
/// <param name="Down">Its payload from fusion, likewise.</param>
/// <param name="Clipped">Its values that the format could not hold.</param>
/// <param name="Rounds">The most that a slice of an open-ended exchange took. Otherwise 0.</param>
internal sealed record FramePayload(long[] Up, long[] Down, long Clipped, int Rounds);

/// <summary>A decoded frame, and the time from its first order to its last slice.</summary>
/// <remarks>It has the payload of its first pass, and then that of the further ones if any crossed the links.</remarks>
internal sealed record ScoredFrame(long Frame, FrameScore Score, FramePayload[] Payloads, TimeSpan Latency);

/// <summary>What a replica's fusion has done since its last report. It is all that a replica returns.</summary>
/// <param name="Vectors">Those of the slices fused, whether or not their frames will be counted.</param>
/// <param name="Frames">In any order.</param>
/// <param name="Wanted">The frames that it would like to have been given by now, in the whole attempt.</param>
/// <param name="IsDrained">Whether it was told to drain, and has.</param>
internal sealed record FusionReport(long Vectors, IReadOnlyList<ScoredFrame> Frames, long Wanted, bool IsDrained)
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

        int[] Counts() => List(() => (int)Whole());
        double[] Reals() => List(reader.ReadDouble);
        ScoredFrame Frame() => new(
            Whole(),
            new FrameScore(Counts(), Whole(), reader.ReadDouble(), Whole(), reader.ReadDouble(), Whole())
            {
                Passes = (int)Whole(),
                Drop = reader.ReadBoolean()
                    ? new(Reals(), Reals(), Counts(), Counts(), Reals() is [_, ..] se ? se : null, Reals(), Counts())
                    : null,
            },
            List(() => new FramePayload(List(Whole), List(Whole), Whole(), (int)Whole())),
            TimeSpan.FromTicks(Whole()));
        return new(Whole(), List(Frame), Whole(), reader.ReadBoolean());
    }

    public byte[] ToBytes()
    {
        var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        void Write(params long[] numbers) => Array.ForEach(numbers, writer.Write7BitEncodedInt64);
        void WriteReals(params double[][] lists) => Array.ForEach(lists, list =>
        {
            Write(list.Length);
            Array.ForEach(list, writer.Write);
        });

        Write(Vectors, Frames.Count);
        foreach (var (frame, score, payloads, latency) in Frames)
        {
            Write([frame, score.BitErrors.Length, .. score.BitErrors, score.UncodedErrors]);
            writer.Write(score.NormalizedSquaredError);
            Write(score.BeliefCount);
            writer.Write(score.InformationBits);
            Write(score.ErasedBeliefs, score.Passes);
            writer.Write(score.Drop is not null);
            if (score.Drop is { } drop)
            {
                WriteReals(drop.X, drop.Y);
                Write([drop.Pilot.Length, .. drop.Pilot, drop.ServingClusters.Length, .. drop.ServingClusters]);
                WriteReals(drop.Se ?? [], drop.BitsPerSymbol);
                Write([drop.BitErrors.Length, .. drop.BitErrors]);
            }

            Write(payloads.Length);
            foreach (var (up, down, clipped, rounds) in payloads)
            {
                Write([up.Length, .. up, down.Length, .. down, clipped, rounds]);
            }

            Write(latency.Ticks);
        }

        Write(Wanted);
        writer.Write(IsDrained);
        return stream.ToArray();
    }
}
