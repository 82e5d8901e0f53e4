using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Coding;

/// <summary>Maximum-likelihood decoding of <see cref="ConvolutionalCode"/>, one codeword in each lane.</summary>
internal sealed class ViterbiDecoder(int codedBits, Decoding decoding = Decoding.Soft) : IDecoder
{
    private const int Half = ConvolutionalCode.States / 2;

    // One enormous LLR would leave the path metrics no digits for the others.
    private const float LargestLlr = 1e4f;

    // Where each butterfly's metric lies among the four, in bytes.
    private static readonly nint[] BranchPlaces =
        [.. Enumerable.Range(0, Half).Select(j => ConvolutionalCode.Outputs[2 * j] * Unsafe.SizeOf<RealLanes>())];

    private readonly LaneBuffer<RealLanes> _metrics = new(2 * ConvolutionalCode.States);
    private readonly LaneBuffer<RealLanes> _branches = new(4);
    private readonly LaneBuffer<Vector<int>> _choices = new(codedBits);

    [MethodImpl(Kernel)]
    public void Decode(Span<RealLanes> llrs, Span<byte> bits, int firstUser, int users)
    {
        foreach (ref var llr in decoding == Decoding.Hard ? llrs : [])
        {
            llr = Vector.ConvertToSingle(Vector.LessThan(llr, default) - Vector.GreaterThan(llr, default));
        }

        var choices = _choices.Span;
        var branches = _branches.Span;
        var before = _metrics.Span[..ConvolutionalCode.States];
        var after = _metrics.Span[ConvolutionalCode.States..];
        before.Fill(Of(-1e30f));
        before[0] = default;
        for (var i = 0; i < codedBits; i += 2)
        {
            RealLanes first = Clamp(llrs[i], LargestLlr), second = Clamp(llrs[i + 1], LargestLlr);
            branches[0] = first + second;
            branches[1] = first - second;
            branches[2] = second - first;
            branches[3] = -first - second;
            Step(ref First(before), ref First(branches), ref First(after), ref First(choices[i..], 2));
            if (i % 64 == 62)
            {
                Recentre(after);
            }

            var swap = before;
            before = after;
            after = swap;
        }

        var (state, length) = (Vector<int>.Zero, bits.Length / users);
        Span<int> decided = stackalloc int[Count];
        for (var step = (codedBits / 2) - 1; step >= 0; step--)
        {
            (state >>> 5).CopyTo(decided);
            for (var lane = 0; lane < users && step < length; lane++)
            {
                bits[(lane * length) + step] = (byte)decided[lane];
            }

            var word = Vector.ConditionalSelect(IsSet(state, 5), choices[(2 * step) + 1], choices[2 * step]);
            state = ((state << 1) & new Vector<int>(ConvolutionalCode.States - 1)) | BitAt(word, state);
        }
    }

    // States 2j and 2j + 1 lead to j and j + 32. Both generators tap the register's two ends, so the four branches
    // of such a butterfly have one metric between them, with either sign.
    [MethodImpl(Loop)]
    private static void Step(ref RealLanes before, ref RealLanes branches, ref RealLanes after, ref Vector<int> choices)
    {
        ref var source = ref Unsafe.Add(ref before, ConvolutionalCode.States);
        ref var target = ref Unsafe.Add(ref after, Half);
        ref var places = ref MemoryMarshal.GetArrayDataReference(BranchPlaces);
        Vector<int> low = default, high = default;
        for (nint j = Half - 1; j >= 0; j--)
        {
            source = ref Unsafe.Subtract(ref source, 2);
            target = ref Unsafe.Subtract(ref target, 1);
            var metric = Unsafe.AddByteOffset(ref branches, Unsafe.Add(ref places, j));
            RealLanes even = source, odd = Next(ref source);
            RealLanes a = even + metric, b = odd - metric, c = even - metric, d = odd + metric;
            target = Max(a, b);
            Unsafe.Add(ref target, Half) = Max(c, d);
            low = low + low - Vector.GreaterThan(b, a);
            high = high + high - Vector.GreaterThan(d, c);
        }

        choices = low;
        Next(ref choices) = high;
    }

    [MethodImpl(Inline)]
    private static void Recentre(Span<RealLanes> metrics)
    {
        var origin = metrics[0];
        foreach (ref var metric in metrics)
        {
            metric -= origin;
        }
    }

    // Vector<T> cannot shift each lane by its own count, so this shifts by 16, 8, 4, 2 and 1 where the place says so.
    [MethodImpl(Inline)]
    private static Vector<int> BitAt(Vector<int> word, Vector<int> place)
    {
        word = Vector.ConditionalSelect(IsSet(place, 4), word >>> 16, word);
        word = Vector.ConditionalSelect(IsSet(place, 3), word >>> 8, word);
        word = Vector.ConditionalSelect(IsSet(place, 2), word >>> 4, word);
        word = Vector.ConditionalSelect(IsSet(place, 1), word >>> 2, word);
        return Vector.ConditionalSelect(IsSet(place, 0), word >>> 1, word) & Vector<int>.One;
    }

    [MethodImpl(Inline)]
    private static Vector<int> IsSet(Vector<int> value, int bit) => (value << (31 - bit)) >> 31;
}
