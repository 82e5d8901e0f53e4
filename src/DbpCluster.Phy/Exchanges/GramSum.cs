using System.Numerics;
using System.Runtime.CompilerServices;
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

    [MethodImpl(Kernel)]
    private RealLanes Join(
        int[] streams, ReadOnlySpan<RealLanes> energies, ReadOnlySpan<ComplexLanes> correlations, Span<ComplexLanes> gram)
    {
        var roots = _roots.Span;
        RealLanes energy = default;
        for (int i = 0, pair = 0; i < streams.Length; i++)
        {
            var row = streams[i];
            roots[i] = Vector.SquareRoot(energies[row]);
            gram[(row * users) + row].Re += energies[row];
            for (var j = 0; j < i; j++, pair++)
            {
                energy += correlations[pair].Energy;
                ref var entry = ref gram[(row * users) + streams[j]];
                entry = entry.Plus(correlations[pair], roots[i] * roots[j]);
                gram[(streams[j] * users) + row] = entry.Conjugate;
            }
        }

        return energy;
    }
}
