using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;
using Shorts = System.Numerics.Vector<short>;

namespace DbpCluster.Phy.Coding.Ldpc;

/// <summary>Layered min-sum with a correction, in 16-bit integers, with a row's Z checks in the SIMD lanes.</summary>
/// <remarks>
/// A check has two sizes of message, as in min-sum: one for its least reliable bit, and one for all others. Each is a box-plus
/// of the inputs rather than their minimum (A-Min*, Jones et al. 2003), which comes close to sum-product at every rate.
/// </remarks>
internal sealed class LdpcDecoder
{
    /// <summary>The integer for an LLR of 1. At this scale <see cref="BoxPlus"/> needs only a shift.</summary>
    public const float Scale = Cutoff / 3f;

    /// <summary>The largest LLR and the largest message. A bit meets at most 30 checks, so their sum fits 16 bits.</summary>
    public const short Largest = 1023;

    // ln(1 + e^−x) is taken as (Cutoff − x)²/256, and as 0 from here on.
    private const short Cutoff = 64;

    private readonly LiftedGraph _graph;
    private readonly int _iterations;

    // The registers that hold Z values.
    private readonly int _length;

    // A column is kept in the rotation of the row that last wrote it, so that it is only read at an offset. Its first
    // register is repeated behind its Z values, so that a read may run over the end.
    private readonly LaneBuffer<Shorts> _posteriors;
    private readonly int[] _rotations;

    private readonly LaneBuffer<Shorts> _messages;
    private readonly LaneBuffer<Shorts> _inputs;
    private readonly LaneBuffer<Check> _checks;

    public LdpcDecoder(LiftedGraph graph, int iterations)
    {
        (_graph, _iterations, _length) = (graph, iterations, (graph.Z + Shorts.Count - 1) / Shorts.Count);
        _posteriors = new(graph.Columns * (_length + 1));
        _rotations = new int[graph.Columns];
        _messages = new(graph.Rows.Sum(row => row.Length) * _length);
        _inputs = new(graph.Rows.Max(row => row.Length) * _length);
        _checks = new(_length);
    }

    /// <summary>Decides the leading bits of a codeword from the LLRs of all of it. Returns the iterations that it took.</summary>
    [MethodImpl(Kernel)]
    public int Decode(ReadOnlySpan<float> llrs, Span<byte> bits)
    {
        for (var column = 0; column < _graph.Columns; column++)
        {
            Quantize(llrs.Slice(column * _graph.Z, _graph.Z), Values(column));
            Rewritten(ref _posteriors.Span[column * (_length + 1)], _graph.Z, new(column, Shift: 0));
        }

        _messages.Span.Clear();
        var iterations = 0;
        do
        {
            var messages = _messages.Span;
            foreach (var row in _graph.Rows)
            {
                UpdateLayer(row, messages);
                messages = messages[(row.Length * _length)..];
            }
        }
        while (++iterations < _iterations && !ChecksHold());

        Decide(bits);
        return iterations;
    }

    /// <summary>The soft output: each bit's posterior LLR after <see cref="Decode"/>.</summary>
    /// <remarks>
    /// The decoder stops as soon as the checks hold, though more iterations would only raise these LLRs. So those of a valid
    /// codeword are given as certain. An LLR of 0 stays 0.
    /// </remarks>
    [MethodImpl(Kernel)]
    public void ReadPosteriors(Span<float> llrs)
    {
        var unit = ChecksHold() ? Largest : 1 / Scale;
        for (var column = 0; column < _graph.Columns; column++)
        {
            var values = Values(column);
            var at = OffsetOf(new(column, 0));
            foreach (ref var llr in llrs.Slice(column * _graph.Z, _graph.Z))
            {
                (llr, at) = (values[at] * unit, at + 1 < _graph.Z ? at + 1 : 0);
            }
        }
    }

    /// <summary>The size of a ⊞ b: min(a, b) − ln(1 + e^−|a − b|) + ln(1 + e^−(a + b)).</summary>
    [MethodImpl(Inline)]
    private static Shorts BoxPlus(Shorts a, Shorts b)
    {
        var (smaller, room) = (Vector.Min(a, b), new Shorts(Cutoff) - Vector.Max(a, b));
        Shorts near = Vector.Max(room + smaller, Shorts.Zero), far = Vector.Max(room - smaller, Shorts.Zero);
        return smaller - (((near - far) * (near + far)) >> 8);
    }

    [MethodImpl(Loop)]
    private static void Quantize(ReadOnlySpan<float> llrs, Span<short> values)
    {
        var i = 0;
        for (; i + Shorts.Count <= llrs.Length; i += Shorts.Count)
        {
            Vector.Narrow(Rounded(new(llrs[i..])), Rounded(new(llrs[(i + Count)..]))).CopyTo(values[i..]);
        }

        for (; i < llrs.Length; i++)
        {
            values[i] = (short)Rounded(Of(llrs[i]))[0];
        }

        [MethodImpl(Inline)]
        static Vector<int> Rounded(RealLanes llrs) => Vector.ConvertToInt32Native(Vector.Round(Clamp(llrs * Of(Scale), Largest)));
    }

    /// <summary>
    /// Variable-node update: takes a check's old message out of each posterior, and gives the rest to that check.
    /// </summary>
    [MethodImpl(Inline)]
    private static void Gather(ref short posteriors, nint at, nint z, ref Shorts message, ref Shorts input, Span<Check> checks)
    {
        foreach (ref var check in checks)
        {
            var extrinsic = Vector.LoadUnsafe(ref posteriors, (nuint)at) - message;
            var (size, least) = (Vector.Abs(extrinsic), check.Least);
            input = extrinsic;
            check.Signs ^= extrinsic;
            check.Least = Vector.Min(least, size);
            check.Others = BoxPlus(check.Others, Vector.Max(least, size));
            at += Shorts.Count;
            at -= at >= z ? z : 0;
            message = ref Next(ref message);
            input = ref Next(ref input);
        }
    }

    /// <summary>Check-node update: makes each check's new message, and adds it to the posterior.</summary>
    [MethodImpl(Inline)]
    private static void Scatter(ref Shorts posterior, ref Shorts message, ref Shorts input, Span<Check> checks)
    {
        foreach (ref var check in checks)
        {
            var extrinsic = input;
            var size = Vector.ConditionalSelect(Vector.Equals(Vector.Abs(extrinsic), check.Least), check.Others, check.All);
            var isNegative = (check.Signs ^ extrinsic) >> 15;
            var signed = (size ^ isNegative) - isNegative;
            message = signed;
            posterior = extrinsic + signed;
            posterior = ref Next(ref posterior);
            message = ref Next(ref message);
            input = ref Next(ref input);
        }
    }

    [MethodImpl(Loop)]
    private void UpdateLayer(LiftedGraph.Edge[] row, Span<Shorts> messages)
    {
        var checks = _checks.Span;
        var inputs = _inputs.Span;
        foreach (ref var check in checks)
        {
            (check.Signs, check.Least, check.Others) = (Shorts.Zero, new(Largest), new(Largest));
        }

        ref var posteriors = ref First(_posteriors.Span);
        ref var message = ref First(messages, row.Length * _length);
        ref var input = ref First(inputs, row.Length * _length);
        nint at = 0, length = _length, z = _graph.Z;
        foreach (var edge in row)
        {
            ref var column = ref Unsafe.As<Shorts, short>(ref Unsafe.Add(ref posteriors, edge.Column * (length + 1)));
            Gather(ref column, OffsetOf(edge), z, ref Unsafe.Add(ref message, at), ref Unsafe.Add(ref input, at), checks);
            at += length;
        }

        foreach (ref var check in checks)
        {
            check.All = BoxPlus(check.Least, check.Others);
        }

        at = 0;
        foreach (var edge in row)
        {
            ref var column = ref Unsafe.Add(ref posteriors, edge.Column * (length + 1));
            Scatter(ref column, ref Unsafe.Add(ref message, at), ref Unsafe.Add(ref input, at), checks);
            Rewritten(ref column, z, edge);
            at += length;
        }
    }

    [MethodImpl(Kernel)]
    private bool ChecksHold()
    {
        foreach (var row in _graph.Rows)
        {
            for (var first = 0; first < _graph.Z; first += Shorts.Count)
            {
                var signs = Shorts.Zero;
                foreach (var edge in row)
                {
                    var at = OffsetOf(edge) + first;
                    signs ^= new Shorts(Values(edge.Column)[(at < _graph.Z ? at : at - _graph.Z)..]);
                }

                if (Vector.LessThanAny(signs & Vector.LessThan(Shorts.Indices, new((short)(_graph.Z - first))), Shorts.Zero))
                {
                    return false;
                }
            }
        }

        return true;
    }

    [MethodImpl(Kernel)]
    private void Decide(Span<byte> bits)
    {
        for (var column = 0; column * _graph.Z < bits.Length; column++)
        {
            var at = OffsetOf(new(column, 0));
            var own = bits[(column * _graph.Z)..Math.Min((column + 1) * _graph.Z, bits.Length)];
            var beforeEnd = Math.Min(_graph.Z - at, own.Length);
            Signs(Values(column)[at..], own[..beforeEnd]);
            Signs(Values(column), own[beforeEnd..]);
        }

        [MethodImpl(Inline)]
        static void Signs(ReadOnlySpan<short> values, Span<byte> bits)
        {
            values = values[..bits.Length];
            for (var i = 0; i < bits.Length; i++)
            {
                bits[i] = (byte)(values[i] >>> 31);
            }
        }
    }

    [MethodImpl(Inline)]
    private Span<short> Values(int column) =>
        MemoryMarshal.Cast<Shorts, short>(_posteriors.Span.Slice(column * (_length + 1), _length + 1));

    /// <summary>Where the bit lies that the edge's first check meets.</summary>
    [MethodImpl(Inline)]
    private int OffsetOf(LiftedGraph.Edge edge) =>
        edge.Shift - _rotations[edge.Column] is var offset && offset < 0 ? offset + _graph.Z : offset;

    [MethodImpl(Inline)]
    private void Rewritten(ref Shorts column, nint z, LiftedGraph.Edge by)
    {
        column.StoreUnsafe(ref Unsafe.As<Shorts, short>(ref column), (nuint)z);
        _rotations[by.Column] = by.Shift;
    }

    /// <summary>What a check has gathered of its inputs.</summary>
    private struct Check
    {
        /// <summary>Its sign is the product of theirs.</summary>
        public Shorts Signs;

        /// <summary>The smallest size.</summary>
        public Shorts Least;

        /// <summary>The box-plus of the other sizes.</summary>
        public Shorts Others;

        /// <summary>The box-plus of all.</summary>
        public Shorts All;
    }
}
