using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DbpCluster.Phy.Coding;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Link;

/// <summary>How one frame went.</summary>
/// <param name="BitErrors">Each user's wrong information bits.</param>
/// <param name="UncodedErrors">LLRs of the wrong sign, before decoding.</param>
/// <param name="NormalizedSquaredError">The sum of |z − x|²/γ over the beliefs whose precision is above 0.</param>
/// <param name="BeliefCount">The number of those beliefs.</param>
/// <param name="InformationBits">What the LLRs tell of the bits sent: the sum of 1 − log₂(1 + e^∓LLR).</param>
internal sealed record FrameScore(
    int[] BitErrors, long UncodedErrors, double NormalizedSquaredError, long BeliefCount, double InformationBits = 0);

/// <summary>Demaps and decodes a frame's beliefs, one user in each lane, and counts the errors.</summary>
internal sealed class FrameScorer(FrameFormat format)
{
    // Single precision is enough for a sum of this many terms.
    private const int VectorsInASum = 64;

    private readonly Demapper _demapper = new(format.Constellation);
    private readonly IDecoder? _decoder = format.Code.CreateDecoder(format.SentBits);
    private readonly LaneBuffer<RealLanes> _codeword = new(format.SentBits);
    private readonly LaneBuffer<Vector<int>> _decided = new(format.BlockBits);

    public FrameScore Score(FrameBeliefs beliefs, SentFrame sent)
    {
        var errors = new int[format.Users];
        long uncoded = 0;
        var nats = new double[format.Users];
        for (var first = 0; first < format.Users; first += Count)
        {
            var users = Math.Min(Count, format.Users - first);
            var wrongSigns = Demap(beliefs, sent, first, nats.AsSpan(first, users));
            _decoder?.Decode(_codeword.Span, _decided.Span);
            for (var lane = 0; lane < users; lane++)
            {
                uncoded += wrongSigns[lane];
                errors[first + lane] = _decoder is null ? wrongSigns[lane] : CountErrors(sent, first + lane, lane);
            }
        }

        var (squaredError, count) = Calibrate(beliefs, sent);
        return new FrameScore(errors, uncoded, squaredError, count, nats.Sum(lost => format.SentBits - (lost / Math.Log(2))));
    }

    /// <summary>Leaves the deinterleaved LLRs in <see cref="_codeword"/>, and returns how many have the wrong sign.</summary>
    /// <remarks>
    /// <paramref name="nats"/> receives each user's sum of ln(1 + e^∓LLR), with the minus for a bit that was 0.
    /// </remarks>
    [MethodImpl(Kernel)]
    private Vector<int> Demap(FrameBeliefs beliefs, SentFrame sent, int firstUser, Span<double> nats)
    {
        Span<RealLanes> llrs = stackalloc RealLanes[format.Constellation.BitsPerSymbol], codeword = _codeword.Span;
        Span<float> parts = stackalloc float[3 * Count];
        Span<int> labels = stackalloc int[Count];
        var belief = MemoryMarshal.Cast<float, RealLanes>(parts);
        var (order, wrong, loss) = (format.Order, Vector<int>.Zero, RealLanes.Zero);
        for (var vector = 0; vector < format.Vectors; vector++)
        {
            for (int lane = 0, at = (vector * format.Users) + firstUser; lane < nats.Length; lane++, at++)
            {
                parts[lane] = beliefs.Precision[at];
                parts[Count + lane] = beliefs.WeightedMean[2 * at];
                parts[(2 * Count) + lane] = beliefs.WeightedMean[(2 * at) + 1];
                labels[lane] = sent.Labels[at];
            }

            _demapper.Demap(belief[0], new ComplexLanes(belief[1], belief[2]), llrs);
            var product = RealLanes.One;
            for (var bit = 0; bit < llrs.Length; bit++)
            {
                var llr = codeword[order[(vector * llrs.Length) + bit]] = llrs[bit];
                var isWrong =
                    ((new Vector<int>(labels) >> (llrs.Length - 1 - bit)) ^ Vector.LessThan(llr, default)) & Vector<int>.One;
                wrong += isWrong;

                // ln(1 + e^∓LLR) is ln(1 + e^−|LLR|), plus |LLR| for a wrong sign. One logarithm serves a whole symbol.
                loss += Vector.Abs(llr) & Vector.AsVectorSingle(-isWrong);
                product = MultiplyAdd(product, ExpOfNegative(-Vector.Abs(llr)), product);
            }

            loss += Log(product);
            if ((vector + 1) % VectorsInASum == 0 || vector == format.Vectors - 1)
            {
                for (var lane = 0; lane < nats.Length; lane++)
                {
                    nats[lane] += loss[lane];
                }

                loss = default;
            }
        }

        return wrong;
    }

    [MethodImpl(Kernel)]
    private int CountErrors(SentFrame sent, int user, int lane)
    {
        var decided = MemoryMarshal.Cast<Vector<int>, int>(_decided.Span);
        var bits = sent.Bits.AsSpan(user * format.BlockBits, format.BlockBits);
        var errors = 0;
        for (var i = 0; i < bits.Length; i++)
        {
            errors += decided[(i * Count) + lane] ^ bits[i];
        }

        return errors;
    }

    [MethodImpl(Kernel)]
    private (double NormalizedSquaredError, long BeliefCount) Calibrate(FrameBeliefs beliefs, SentFrame sent)
    {
        var (squaredError, count, points) = (0.0, 0L, format.Constellation.Points);
        for (var i = 0; i < sent.Labels.Length; i++)
        {
            double precision = beliefs.Precision[i];
            if (precision > 0)
            {
                var re = beliefs.WeightedMean[2 * i] - (precision * points[sent.Labels[i]].Real);
                var im = beliefs.WeightedMean[(2 * i) + 1] - (precision * points[sent.Labels[i]].Imaginary);
                squaredError += ((re * re) + (im * im)) / precision;
                count++;
            }
        }

        return (squaredError, count);
    }
}
