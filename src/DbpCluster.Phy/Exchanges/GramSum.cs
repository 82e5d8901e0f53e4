using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Exchanges;

/// <summary>The sum of some clusters' HᴴH, and the form in which that crosses a link.</summary>
/// <remarks>
/// A Gram matrix goes as its diagonal and the correlation coefficients below it. Those are alike in scale however unlike the
/// users' powers are, so they can share exponents. They do not add, so each message is turned back into a matrix first.
/// A message about only some streams has their pairs at its beginning.
/// </remarks>
internal sealed class GramSum(LaneLayout layout, int users)
{
    private readonly LaneBuffer<RealLanes> _roots = new(users);
    private readonly StreamSet _all = StreamSet.All(users);

    /// <summary>Its diagonal and what is below it.</summary>
    public LaneArray Gram { get; } = new(layout, Field.Complex(users, users).OncePerBlock());

    /// <summary>For each group, the energy of the correlation coefficients in the message that was added last.</summary>
    public LaneBuffer<RealLanes> CorrelationEnergy { get; } = new(layout.Groups);

    /// <summary>The diagonal, and the correlation coefficients.</summary>
    public static Field[] Message(int users) =>
        [Field.NonNegative(users).OncePerBlock(), Field.Pairs(users).OncePerBlock()];

    /// <summary>Writes the Gram matrix of some streams as a message holds it.</summary>
    /// <remarks><paramref name="scales"/> is room for one value per stream.</remarks>
    [MethodImpl(Kernel)]
    public static void Split(
        ReadOnlySpan<ComplexLanes> gram, int[] streams, Span<RealLanes> energies, Span<ComplexLanes> correlations,
        Span<RealLanes> scales)
    {
        for (int i = 0, pair = 0; i < streams.Length; i++)
        {
            var energy = energies[streams[i]] = gram[(i * streams.Length) + i].Re;
            scales[i] = RealLanes.One / Vector.SquareRoot(Max(energy, Of(Tiny)));
            for (var j = 0; j < i; j++)
            {
                correlations[pair++] = gram[(i * streams.Length) + j] * (scales[i] * scales[j]);
            }
        }
    }

    /// <summary>The same from H, which has a column for each of the streams, without the Gram matrix in between.</summary>
    /// <remarks>It rounds as the two steps do. With few antennas, that matrix costs more to store than to work out.</remarks>
    [MethodImpl(Kernel)]
    public static void SplitProduct(
        ReadOnlySpan<ComplexLanes> channel, int[] streams, Span<RealLanes> energies, Span<ComplexLanes> correlations,
        Span<RealLanes> scales)
    {
        nint size = streams.Length;
        ref var scale = ref MemoryMarshal.GetReference(scales[..streams.Length]);
        ref var next = ref MemoryMarshal.GetReference(correlations[..(streams.Length * (streams.Length - 1) / 2)]);
        for (var i = 0; i < streams.Length; i++)
        {
            var energy = energies[streams[i]] = Product(channel, streams.Length, i, i).Re;
            var own = scales[i] = RealLanes.One / Vector.SquareRoot(Max(energy, Of(Tiny)));
            nint j = 0;
            for (; j + 4 <= i; j += 4, next = ref Unsafe.Add(ref next, 4))
            {
                ComplexLanes s0 = default, s1 = default, s2 = default, s3 = default;
                ref var others = ref Unsafe.Add(ref MemoryMarshal.GetReference(channel), j);
                for (nint start = 0; start < channel.Length; start += size)
                {
                    ref var other = ref Unsafe.Add(ref others, start);
                    var entry = Unsafe.Add(ref other, i - j);
                    s0 = s0.PlusConjugate(entry, other);
                    s1 = s1.PlusConjugate(entry, Unsafe.Add(ref other, 1));
                    s2 = s2.PlusConjugate(entry, Unsafe.Add(ref other, 2));
                    s3 = s3.PlusConjugate(entry, Unsafe.Add(ref other, 3));
                }

                ref var theirs = ref Unsafe.Add(ref scale, j);
                next = s0 * (own * theirs);
                Unsafe.Add(ref next, 1) = s1 * (own * Unsafe.Add(ref theirs, 1));
                Unsafe.Add(ref next, 2) = s2 * (own * Unsafe.Add(ref theirs, 2));
                Unsafe.Add(ref next, 3) = s3 * (own * Unsafe.Add(ref theirs, 3));
            }

            for (; j < i; j++, next = ref Unsafe.Add(ref next, 1))
            {
                next = Product(channel, streams.Length, i, (int)j) * (own * scales[(int)j]);
            }
        }
    }

    /// <summary>Adds a message about these streams, or with null about all. Source 0 starts a new sum.</summary>
    public void Add(int source, ReadOnlySpan<LaneArray> message, StreamSet? streams)
    {
        if (source == 0)
        {
            Gram.All.Clear();
        }

        for (var group = 0; group < layout.Groups; group++)
        {
            CorrelationEnergy.Span[group] =
                Join((streams ?? _all).Members, message[0].Reals(group), message[1].Complexes(group), Gram.Complexes(group));
        }
    }

    [MethodImpl(Inline)]
    private static ComplexLanes Product(ReadOnlySpan<ComplexLanes> channel, int size, int i, int j)
    {
        ComplexLanes sum = default;
        for (var start = 0; start < channel.Length; start += size)
        {
            sum = sum.PlusConjugate(channel[start + i], channel[start + j]);
        }

        return sum;
    }

    [MethodImpl(Kernel)]
    private RealLanes Join(
        int[] streams, ReadOnlySpan<RealLanes> energies, ReadOnlySpan<ComplexLanes> correlations, Span<ComplexLanes> gram)
    {
        var roots = _roots.Span;
        RealLanes energy = default;
        for (var i = 0; i < streams.Length; i++)
        {
            var row = gram.Slice(streams[i] * users, users);
            var root = roots[i] = Vector.SquareRoot(energies[streams[i]]);
            row[streams[i]].Re += energies[streams[i]];
            var pairs = correlations.Slice(i * (i - 1) / 2, i);
            for (var j = 0; j < pairs.Length; j++)
            {
                var correlation = pairs[j];
                energy += correlation.Energy;
                ref var entry = ref row[Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(streams), j)];
                entry = entry.Plus(correlation, root * Unsafe.Add(ref MemoryMarshal.GetReference(roots), j));
            }
        }

        return energy;
    }
}
