using System.Collections.Immutable;
using System.Text.Json.Serialization;
using DbpCluster.Phy.Radio;
using DbpCluster.Phy.Scoring;

namespace DbpCluster.Emulation.Statistics;

/// <summary>The totals over a point's frames. The properties with setters are stored in run folders.</summary>
internal sealed record ErrorCounts
{
    /// <summary>Frames are dealt into so many groups in turn. Receivers are compared group by group.</summary>
    public const int Groups = 32;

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

    /// <summary>Null if some frames were stored without these counts.</summary>
    public IReadOnlyList<long>? UserBlockErrors { get; init; }

    /// <summary>By group of frames. Null if some frames were stored without these counts.</summary>
    public IReadOnlyList<long>? GroupBitErrors { get; init; }

    /// <inheritdoc cref="GroupBitErrors"/>
    public IReadOnlyList<long>? GroupBlockErrors { get; init; }

    /// <summary>The sum of |z − x|²/γ over <see cref="BeliefCount"/> beliefs.</summary>
    [JsonPropertyName("surprise")]
    public double NormalizedSquaredError { get; init; }

    [JsonPropertyName("opinions")]
    public long BeliefCount { get; init; }

    /// <summary>The symbols of which the detector said nothing. Null if some frames were stored without this count.</summary>
    public long? ErasedBeliefs { get; init; }

    public long DegradedFrames { get; init; }

    /// <summary>The sum of each frame's block errors squared.</summary>
    public double SquaredFrameBlockErrors { get; init; }

    /// <summary>The sum of 1 − log₂(1 + e^∓LLR) over the bits sent in <see cref="InformationVectors"/>.</summary>
    public double InformationBits { get; init; }

    /// <summary>The vectors for which <see cref="InformationBits"/> was counted.</summary>
    public long InformationVectors { get; init; }

    /// <summary>In a network, each frame's drop. Otherwise null.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public ImmutableList<DropScore>? Drops { get; init; }

    /// <summary>The rate that the LLRs support, for all users together.</summary>
    public double? BitsPerVector => InformationVectors > 0 ? InformationBits / InformationVectors : null;

    public double Ber => (double)BitErrors / Math.Max(Bits, 1);

    public double Bler => (double)BlockErrors / Math.Max(Blocks, 1);

    public double UncodedBer => (double)UncodedBitErrors / Math.Max(UncodedBits, 1);

    /// <summary>The mean of |z − x|²/γ, or null where every belief had a precision of 0.</summary>
    public double? Calibration => BeliefCount > 0 ? NormalizedSquaredError / BeliefCount : null;

    /// <summary>Whether the beliefs' errors are well above the variances that they claim.</summary>
    public bool IsOverconfident => Calibration is > 1.5 or double.NaN;

    /// <summary>The standard error of <see cref="Ber"/>, from the spread between two or more frames.</summary>
    public double StandardError => Math.Sqrt(VarianceOfSum(BitErrors, SquaredFrameErrors, Frames)) / Bits;

    /// <summary>The variance of the frames' total of errors, estimated from the sum of their squares.</summary>
    public static double VarianceOfSum(long errors, double squares, long frames) =>
        Math.Max(squares - ((double)errors * errors / frames), 0) * frames / (frames - 1);

    public ErrorCounts With(FrameScore frame, FrameFormat format, bool degraded = false)
    {
        long errors = frame.BitErrors.Sum(count => (long)count), users = frame.BitErrors.Length;
        long blockErrors = frame.BitErrors.Count(count => count > 0);
        return new ErrorCounts
        {
            Frames = Frames + 1,
            Bits = Bits + (users * format.BlockBits),
            BitErrors = BitErrors + errors,
            SquaredFrameErrors = SquaredFrameErrors + ((double)errors * errors),
            Blocks = Blocks + users,
            BlockErrors = BlockErrors + blockErrors,
            SquaredFrameBlockErrors = SquaredFrameBlockErrors + (blockErrors * blockErrors),
            InformationBits = InformationBits + frame.InformationBits,
            InformationVectors = InformationVectors + format.Vectors,
            UncodedBits = UncodedBits + (users * format.SentBits),
            UncodedBitErrors = UncodedBitErrors + frame.UncodedErrors,
            UserBitErrors = frame.BitErrors.Select((count, user) => count + (Frames == 0 ? 0 : UserBitErrors[user])).ToArray(),
            UserBlockErrors = (Frames == 0 ? new long[users] : UserBlockErrors)
                ?.Zip(frame.BitErrors, (lost, count) => lost + Math.Min(count, 1)).ToArray(),
            GroupBitErrors = WithNextFrame(GroupBitErrors, errors),
            GroupBlockErrors = WithNextFrame(GroupBlockErrors, blockErrors),
            NormalizedSquaredError = NormalizedSquaredError + frame.NormalizedSquaredError,
            BeliefCount = BeliefCount + frame.BeliefCount,
            ErasedBeliefs = (Frames == 0 ? 0 : ErasedBeliefs) + frame.ErasedBeliefs,
            DegradedFrames = DegradedFrames + (degraded ? 1 : 0),
            Drops = frame.Drop is null ? Drops : (Drops ?? []).Add(frame.Drop),
        };
    }

    private long[]? WithNextFrame(IReadOnlyList<long>? groups, long errors)
    {
        long[]? sums = Frames == 0 ? [0] : groups is null ? null : Frames < Groups ? [.. groups, 0] : [.. groups];
        sums?[Frames % Groups] += errors;
        return sums;
    }
}
