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
/// <param name="Surprise">The sum of |z − x|²/γ over the beliefs that hold an opinion.</param>
/// <param name="Opinions">The number of those beliefs.</param>
internal sealed record FrameScore(int[] BitErrors, long UncodedErrors, double Surprise, long Opinions);

/// <summary>Demaps and decodes a frame's beliefs, one user in each lane, and counts the errors.</summary>
internal sealed class FrameScorer(FrameFormat format, bool softDecoding)
{
    private readonly Demapper _demapper = new(format.Constellation);
    private readonly ViterbiDecoder? _decoder = format.IsCoded ? new ViterbiDecoder(format.SentBits) : null;
    private readonly LaneBuffer<RealLanes> _codeword = new(format.SentBits);
    private readonly LaneBuffer<Vector<int>> _decided = new(format.BlockBits);

    public FrameScore Score(FrameBeliefs beliefs, SentFrame sent)
    {
        var errors = new int[format.Users];
        long uncoded = 0;
        for (var first = 0; first < format.Users; first += Count)
        {
            var users = Math.Min(Count, format.Users - first);
            var wrongSigns = Demap(beliefs, sent, first, users);
            _decoder?.Decode(_codeword.Span, _decided.Span);
            for (var lane = 0; lane < users; lane++)
            {
                uncoded += wrongSigns[lane];
                errors[first + lane] = format.IsCoded ? CountErrors(sent, first + lane, lane) : wrongSigns[lane];
            }
        }

        var (surprise, opinions) = Calibrate(beliefs, sent);
        return new FrameScore(errors, uncoded, surprise, opinions);
    }

    // Leaves the deinterleaved LLRs in _codeword, and returns how many have the wrong sign.
    [MethodImpl(Kernel)]
    private Vector<int> Demap(FrameBeliefs beliefs, SentFrame sent, int firstUser, int users)
    {
        Span<RealLanes> llrs = stackalloc RealLanes[format.Constellation.BitsPerSymbol], codeword = _codeword.Span;
        Span<float> parts = stackalloc float[3 * Count];
        Span<int> labels = stackalloc int[Count];
        var belief = MemoryMarshal.Cast<float, RealLanes>(parts);
        var (order, wrong) = (format.Order, Vector<int>.Zero);
        for (var vector = 0; vector < format.Vectors; vector++)
        {
            for (int lane = 0, at = (vector * format.Users) + firstUser; lane < users; lane++, at++)
            {
                parts[lane] = beliefs.Precision[at];
                parts[Count + lane] = beliefs.WeightedMean[2 * at];
                parts[(2 * Count) + lane] = beliefs.WeightedMean[(2 * at) + 1];
                labels[lane] = sent.Labels[at];
            }

            _demapper.Demap(belief[0], new ComplexLanes(belief[1], belief[2]), llrs);
            for (var bit = 0; bit < llrs.Length; bit++)
            {
                var negative = Vector.LessThan(llrs[bit], default);
                wrong += ((new Vector<int>(labels) >> (llrs.Length - 1 - bit)) ^ negative) & Vector<int>.One;
                codeword[order[(vector * llrs.Length) + bit]] =
                    softDecoding ? llrs[bit] : Vector.ConvertToSingle(negative - Vector.GreaterThan(llrs[bit], default));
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
    private (double Surprise, long Opinions) Calibrate(FrameBeliefs beliefs, SentFrame sent)
    {
        var (surprise, opinions, points) = (0.0, 0L, format.Constellation.Points);
        for (var i = 0; i < sent.Labels.Length; i++)
        {
            double precision = beliefs.Precision[i];
            if (precision > 0)
            {
                var re = beliefs.WeightedMean[2 * i] - (precision * points[sent.Labels[i]].Real);
                var im = beliefs.WeightedMean[(2 * i) + 1] - (precision * points[sent.Labels[i]].Imaginary);
                surprise += ((re * re) + (im * im)) / precision;
                opinions++;
            }
        }

        return (surprise, opinions);
    }
}
