using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using DbpCluster.Phy.Coding;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Radio;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Scoring;

/// <summary>Demaps and decodes a frame's beliefs, one user in each lane, and counts the errors.</summary>
/// <param name="format">The frames.</param>
/// <param name="gainErrors">What it first adds to the variances of each stream: see <see cref="DriftParts"/>.</param>
internal sealed class FrameScorer(FrameFormat format, float[]? gainErrors = null)
{
    // Single precision is enough for a sum of this many terms.
    private const int SymbolsInASum = 64;

    private readonly Demapper _demapper = new(format.Constellation);
    private readonly IDecoder? _decoder = format.Code.CreateDecoder(format.SentBits);
    private readonly LaneBuffer<RealLanes> _precisions = new(Demapper.Batch);
    private readonly LaneBuffer<ComplexLanes> _weightedMeans = new(Demapper.Batch);
    private readonly LaneBuffer<RealLanes> _llrs = new(Demapper.Batch * format.Constellation.BitsPerSymbol);
    private readonly LaneBuffer<RealLanes> _codeword = new(format.SentBits);
    private readonly byte[] _decided = new byte[Math.Min(Count, format.Users) * format.BlockBits];
    private readonly byte[] _labels = new byte[format.Symbols * format.Users];

    private LaneBuffer<RealLanes>? _posteriors;

    /// <summary>Scores a frame's first pass. Where there may be more, <paramref name="feedback"/> learns from it.</summary>
    /// <remarks>It leaves the beliefs widened, and in the order of the codewords.</remarks>
    public FrameScore Score(FrameBeliefs beliefs, SentFrame sent, FrameFeedback? feedback = null)
    {
        feedback?.BeginFrame();
        beliefs.Widen(gainErrors ?? []);
        var (squaredError, count, erased) = Calibrate(beliefs, sent);
        sent.Labels.CopyTo(_labels, 0);
        format.LayerMapper.Demap<byte>(_labels);
        DemapLayers(beliefs);

        var errors = new int[format.Users];
        long uncoded = 0;
        var nats = new double[format.Users];
        for (var first = 0; first < format.Users; first += Count)
        {
            var users = Math.Min(Count, format.Users - first);
            Demap(beliefs, first, priors: []);
            var wrongSigns = CompareLlrs(first, nats.AsSpan(first, users));
            if (feedback is null)
            {
                _decoder?.Decode(_codeword.Span, _decided.AsSpan(0, users * format.BlockBits), first, users);
            }
            else
            {
                DecodeOpenBlocks(first, feedback);
            }

            for (var lane = 0; lane < users; lane++)
            {
                uncoded += wrongSigns[lane];
                errors[first + lane] = _decoder is null ? wrongSigns[lane] : CountErrors(sent, first + lane, lane);
            }
        }

        var information = Array.ConvertAll(nats, lost => format.SentBits - (lost / Math.Log(2)));
        return new FrameScore(
            errors, uncoded, squaredError, count, information.Sum(), erased)
        { UserInformationBits = information };
    }

    /// <summary>Decodes a further pass's beliefs. Returns the last pass's score, with the errors that are left.</summary>
    public FrameScore Rescore(FrameScore before, FrameBeliefs beliefs, SentFrame sent, FrameFeedback feedback)
    {
        feedback.BeginFurtherPass();
        beliefs.Widen(gainErrors ?? []);
        DemapLayers(beliefs);
        int[] errors = [.. before.BitErrors];
        for (var first = 0; first < format.Users; first += Count)
        {
            Demap(beliefs, first, feedback.PriorsOf(first));
            foreach (var lane in DecodeOpenBlocks(first, feedback))
            {
                errors[first + lane] = CountErrors(sent, first + lane, lane);
            }
        }

        var drop = before.Drop is { } ofFirst ? ofFirst with { BitErrors = errors } : null;
        return before with { BitErrors = errors, Passes = feedback.Passes, Drop = drop };
    }

    /// <summary>A register's worth of values, with zeros beyond the array's end.</summary>
    [MethodImpl(Inline)]
    private static Vector<T> Load<T>(T[] values, int at) =>
        at + Vector<T>.Count <= values.Length ? new Vector<T>(values, at) : LoadLast(values, at);

    private static Vector<T> LoadLast<T>(T[] values, int at)
    {
        var register = Vector<T>.Zero;
        for (var lane = 0; at + lane < values.Length; lane++)
        {
            register = register.WithElement(lane, values[at + lane]);
        }

        return register;
    }

    private void DemapLayers(FrameBeliefs beliefs)
    {
        format.LayerMapper.Demap<float>(beliefs.Precision);
        format.LayerMapper.Demap<float>(beliefs.WeightedMean, width: 2);
        format.LayerMapper.Demap<float>(beliefs.Llrs, format.Constellation.BitsPerSymbol);
    }

    /// <summary>Decodes those lanes of <see cref="_codeword"/> whose CRC has not held yet, and returns them.</summary>
    private int[] DecodeOpenBlocks(int firstUser, FrameFeedback feedback)
    {
        var decoder = (ISoftDecoder)_decoder!;
        var posteriors = feedback.IsLastPass ? default : (_posteriors ??= new(format.SentBits)).Span;
        var users = Math.Min(Count, format.Users - firstUser);
        int[] lanes = [.. Enumerable.Range(0, users).Where(lane => !feedback.CrcHolds[firstUser + lane])];
        foreach (var (lane, holds) in lanes.Zip(decoder.Decode(_codeword.Span, lanes, firstUser, _decided, posteriors)))
        {
            feedback.CrcHolds[firstUser + lane] = holds;
        }

        if (!feedback.IsLastPass)
        {
            feedback.Take(firstUser, lanes, _codeword.Span, decoder.LargestLlr, posteriors);
        }

        return lanes;
    }

    /// <summary>Leaves the deinterleaved LLRs in <see cref="_codeword"/>. Lanes beyond the last user are not counted.</summary>
    [MethodImpl(Loop)]
    private void Demap(FrameBeliefs beliefs, int firstUser, ReadOnlySpan<RealLanes> priors)
    {
        Span<RealLanes> precisions = _precisions.Span, codeword = _codeword.Span;
        var weightedMeans = _weightedMeans.Span;
        var (order, bits) = (format.Order, format.Constellation.BitsPerSymbol);
        for (var first = 0; first < format.Symbols; first += Demapper.Batch)
        {
            var count = Math.Min(Demapper.Batch, format.Symbols - first);
            for (int i = 0, at = (first * format.Users) + firstUser; i < count; i++, at += format.Users)
            {
                var low = Vector.AsVectorUInt64(Load(beliefs.WeightedMean, 2 * at));
                var high = Vector.AsVectorUInt64(Load(beliefs.WeightedMean, (2 * at) + Count));
                weightedMeans[i].Re = Vector.AsVectorSingle(Vector.Narrow(low, high));
                weightedMeans[i].Im = Vector.AsVectorSingle(Vector.Narrow(low >> 32, high >> 32));
                precisions[i] = Load(beliefs.Precision, at);
            }

            var llrs = _llrs.Span[..(count * bits)];
            var known = priors.IsEmpty ? [] : priors[(first * bits)..];
            _demapper.Demap(new Information(precisions[..count], weightedMeans[..count]), llrs, known);
            if (beliefs.Llrs is { } given)
            {
                AddGiven(given, first, firstUser, llrs);
            }

            for (var i = 0; i < llrs.Length; i++)
            {
                codeword[order[(first * bits) + i]] = llrs[i];
            }
        }
    }

    /// <summary>Adds a detector's own LLRs, which are [symbol][user][bit], to those of some symbols' beliefs.</summary>
    [MethodImpl(Kernel)]
    private void AddGiven(float[] given, int firstSymbol, int firstUser, Span<RealLanes> llrs)
    {
        var (bits, users) = (format.Constellation.BitsPerSymbol, Math.Min(Count, format.Users - firstUser));
        var lanes = MemoryMarshal.Cast<RealLanes, float>(llrs);
        for (var symbol = 0; symbol < llrs.Length / bits; symbol++)
        {
            var at = (((firstSymbol + symbol) * format.Users) + firstUser) * bits;
            for (var lane = 0; lane < users; lane++)
            {
                for (var bit = 0; bit < bits; bit++)
                {
                    lanes[(((symbol * bits) + bit) * Count) + lane] += given[at++];
                }
            }
        }
    }

    /// <summary>Returns how many of those LLRs have the wrong sign.</summary>
    /// <remarks>
    /// <paramref name="nats"/> receives each user's sum of ln(1 + e^∓LLR), with the minus for a bit that was 0.
    /// </remarks>
    [MethodImpl(Loop)]
    private Vector<int> CompareLlrs(int firstUser, Span<double> nats)
    {
        var codeword = _codeword.Span;
        var (order, bits, wrong, loss) = (format.Order, format.Constellation.BitsPerSymbol, Vector<int>.Zero, RealLanes.Zero);
        for (var symbol = 0; symbol < format.Symbols; symbol++)
        {
            var bytes = Load(_labels, (symbol * format.Users) + firstUser);
            var (labels, product) = (Vector.AsVectorInt32(Vector.WidenLower(Vector.WidenLower(bytes))), RealLanes.One);
            for (var bit = 0; bit < bits; bit++)
            {
                var llr = codeword[order[(symbol * bits) + bit]];
                var isWrong = ((labels >> (bits - 1 - bit)) ^ Vector.LessThan(llr, default)) & Vector<int>.One;
                wrong += isWrong;

                // ln(1 + e^∓LLR) is ln(1 + e^−|LLR|), plus |LLR| for a wrong sign. One logarithm serves a whole symbol.
                loss += Vector.Abs(llr) & Vector.AsVectorSingle(-isWrong);
                product = MultiplyAdd(product, ExpOfNegative(-Vector.Abs(llr)), product);
            }

            loss += Log(product);
            if ((symbol + 1) % SymbolsInASum == 0 || symbol == format.Symbols - 1)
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
        var decided = _decided.AsSpan(lane * format.BlockBits, format.BlockBits);
        var bits = sent.Bits.AsSpan(user * format.BlockBits, format.BlockBits);
        var errors = 0;
        for (var i = bits.CommonPrefixLength(decided); i < bits.Length; i++)
        {
            errors += decided[i] ^ bits[i];
        }

        return errors;
    }

    [MethodImpl(Kernel)]
    private (double NormalizedSquaredError, long BeliefCount, long Erased) Calibrate(FrameBeliefs beliefs, SentFrame sent)
    {
        var (squaredErrors, count, erased) = (Vector128<double>.Zero, 0L, 0L);
        var (labels, precisions, bits) = (sent.Labels, beliefs.Precision, format.Constellation.BitsPerSymbol);
        var points = MemoryMarshal.Cast<Complex, Vector128<double>>(format.Constellation.Points);
        var weightedMeans = MemoryMarshal.Cast<float, long>(beliefs.WeightedMean);
        for (var i = 0; i < labels.Length; i++)
        {
            if (precisions[i] > 0)
            {
                var precision = Vector128.WidenLower(Vector128.Create(precisions[i]));
                var error = Vector128.WidenLower(Vector128.Create(weightedMeans[i]).AsSingle()) - (precision * points[labels[i]]);
                squaredErrors += error * error / precision;
                count++;
            }
            else if (beliefs.Llrs is null || AreZeros(beliefs.Llrs, i * bits, bits))
            {
                erased++;
            }
        }

        return (Vector128.Sum(squaredErrors), count, erased);

        // With a call in it, the loop could not keep its sums in registers.
        [MethodImpl(Inline)]
        static bool AreZeros(float[] values, int first, int count)
        {
            while (count > 0 && values[first + count - 1] == 0)
            {
                count--;
            }

            return count == 0;
        }
    }
}
