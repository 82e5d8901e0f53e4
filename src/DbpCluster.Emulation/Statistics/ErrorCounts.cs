using System.Text.Json.Serialization;
using DbpCluster.Phy.Link;

namespace DbpCluster.Emulation.Statistics;

/// <summary>What a point's frames add up to. The properties with setters are stored in run folders.</summary>
internal sealed record ErrorCounts
{
    public long Frames { get; init; }

    public long Bits { get; init; }

    public long BitErrors { get; init; }

    /// <summary>The sum of each frame's bit errors squared, from which the spread between frames follows.</summary>
    public double SquaredFrameErrors { get; init; }

    public long Blocks { get; init; }

    public long BlockErrors { get; init; }

    public long UncodedBits { get; init; }

    public long UncodedBitErrors { get; init; }

    /// <summary>Empty until a frame is counted.</summary>
    public IReadOnlyList<long> UserBitErrors { get; init; } = [];

    /// <summary>The sum of |z − x|²/γ over <see cref="Opinions"/> beliefs.</summary>
    public double Surprise { get; init; }

    public long Opinions { get; init; }

    public long DegradedFrames { get; init; }

    [JsonIgnore]
    public double Ber => (double)BitErrors / Math.Max(Bits, 1);

    [JsonIgnore]
    public double Bler => (double)BlockErrors / Math.Max(Blocks, 1);

    [JsonIgnore]
    public double UncodedBer => (double)UncodedBitErrors / Math.Max(UncodedBits, 1);

    /// <summary>The mean of |z − x|²/γ, or null where no belief held an opinion.</summary>
    [JsonIgnore]
    public double? Calibration => Opinions > 0 ? Surprise / Opinions : null;

    /// <summary>The standard error of <see cref="Ber"/>, from the spread between two or more frames.</summary>
    [JsonIgnore]
    public double StandardError =>
        Math.Sqrt(Math.Max(SquaredFrameErrors - ((double)BitErrors * BitErrors / Frames), 0) * Frames / (Frames - 1)) / Bits;

    public ErrorCounts With(FrameScore frame, FrameFormat format, bool degraded = false)
    {
        long errors = frame.BitErrors.Sum(count => (long)count), users = frame.BitErrors.Length;
        return new ErrorCounts
        {
            Frames = Frames + 1,
            Bits = Bits + (users * format.BlockBits),
            BitErrors = BitErrors + errors,
            SquaredFrameErrors = SquaredFrameErrors + ((double)errors * errors),
            Blocks = Blocks + users,
            BlockErrors = BlockErrors + frame.BitErrors.Count(count => count > 0),
            UncodedBits = UncodedBits + (users * format.SentBits),
            UncodedBitErrors = UncodedBitErrors + frame.UncodedErrors,
            UserBitErrors = frame.BitErrors.Select((count, user) => count + (Frames == 0 ? 0 : UserBitErrors[user])).ToArray(),
            Surprise = Surprise + frame.Surprise,
            Opinions = Opinions + frame.Opinions,
            DegradedFrames = DegradedFrames + (degraded ? 1 : 0),
        };
    }
}
