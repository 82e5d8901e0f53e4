using System.Runtime.CompilerServices;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Radio;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Scoring;

/// <summary>What the decoder has learnt of a frame, from one pass to the next. It never sees the bits that were sent.</summary>
/// <remarks>
/// The detector gets each symbol's moments from the posterior LLRs, and the demapper gets the extrinsic LLRs: Studer, Fateh and
/// Seethaler, IEEE JSSC 2011. A block whose CRC holds is not decoded again, so a further pass never loses it.
/// </remarks>
/// <param name="format">The frames.</param>
/// <param name="mostPasses">The last pass, after which nothing is fed back.</param>
internal sealed class FrameFeedback(FrameFormat format, int mostPasses)
{
    private const float LargestPrior = 30;

    private readonly SoftMapper _mapper = new(format.Constellation);
    private readonly bool[] _crcHolds = new bool[format.Users];

    // As [element][stream].
    private readonly float[] _variance = new float[format.Vectors * format.Streams];
    private readonly float[] _mean = new float[2 * format.Vectors * format.Streams];

    // As [register of users][bit sent].
    private readonly LaneBuffer<RealLanes> _extrinsic = new((format.Users + Count - 1) / Count * format.SentBits);

    /// <summary>The passes that have been decoded, or are being decoded.</summary>
    public int Passes { get; private set; }

    /// <summary>Whether the frame gets a further pass.</summary>
    public bool IsOpen => !IsLastPass && _crcHolds.AsSpan().Contains(false);

    public bool IsLastPass => Passes == mostPasses;

    /// <summary>Whether each user's block is done with.</summary>
    public Span<bool> CrcHolds => _crcHolds;

    public void BeginFrame()
    {
        Passes = 1;
        CrcHolds.Clear();
    }

    public void BeginFurtherPass() => Passes++;

    /// <summary>The prior LLRs of a register of users, by bit sent.</summary>
    public Span<RealLanes> PriorsOf(int firstUser) => _extrinsic.Span.Slice(firstUser / Count * format.SentBits, format.SentBits);

    /// <summary>Takes the LLRs of a register of users, as the decoder took them and gave them.</summary>
    /// <param name="firstUser">The user in the first lane.</param>
    /// <param name="lanes">Those that were decoded in this pass. The others keep their moments.</param>
    /// <param name="channel">The channel LLRs, before decoding.</param>
    /// <param name="largestLlr">The decoder's bound on those.</param>
    /// <param name="posteriors">After decoding.</param>
    [MethodImpl(Kernel)]
    public void Take(
        int firstUser, ReadOnlySpan<int> lanes, ReadOnlySpan<RealLanes> channel, float largestLlr,
        ReadOnlySpan<RealLanes> posteriors)
    {
        var priors = PriorsOf(firstUser);
        for (var i = 0; i < priors.Length; i++)
        {
            priors[i] = Clamp(posteriors[i] - Clamp(channel[i], largestLlr), LargestPrior);
        }

        Span<float> values = stackalloc float[3 * Count];
        for (int symbol = 0, layers = format.Layers; symbol < format.Symbols; symbol++)
        {
            var mean = _mapper.Map(posteriors[(symbol * format.Constellation.BitsPerSymbol)..], out var variance);
            (In(values)[0], In(values)[1], In(values)[2]) = (Max(variance, Of(Moments.LeastVariance)), mean.Re, mean.Im);
            var first = (symbol / layers * format.Streams) + (firstUser * layers) + (symbol % layers);
            foreach (var lane in lanes)
            {
                var at = first + (lane * layers);
                (_variance[at], _mean[2 * at], _mean[(2 * at) + 1]) =
                    (values[lane], values[Count + lane], values[(2 * Count) + lane]);
            }
        }
    }

    /// <summary>Writes the variances and the means of a batch, whose vectors are these elements.</summary>
    public void Read(ReadOnlySpan<int> elements, LaneArray[] moments)
    {
        moments[0].Write(_variance, elements);
        moments[1].Write(_mean, elements);
    }
}
