using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Exchanges;

/// <summary>A Gaussian belief about each user's symbol in a batch of vectors, in information form: (1/γ, z/γ).</summary>
/// <remarks>Beliefs from independent observations add: Zhang et al. 2022, equations (14) and (15).</remarks>
internal sealed class Beliefs
{
    private const float Huge = 1e30f;
    private readonly LaneLayout _layout;

    public Beliefs(LaneLayout layout, int users, int repeats = 1)
    {
        _layout = layout;
        Arrays = [.. Fields(users, repeats).Select(field => new LaneArray(layout, field))];
    }

    /// <summary>The precisions and the weighted means, as a message holds them.</summary>
    public LaneArray[] Arrays { get; }

    public LaneArray Precision => Arrays[0];

    public LaneArray WeightedMean => Arrays[1];

    /// <summary>From a detector that gives LLRs in place of beliefs, as [vector][user][bit]. Otherwise null.</summary>
    /// <remarks>The precisions are then 0.</remarks>
    public float[]? Llrs { get; set; }

    public static Field[] Fields(int users, int repeats = 1) =>
        [Field.NonNegative(users, repeats), Field.Complex(users, repeats)];

    /// <summary>One belief for each stream that a cluster serves.</summary>
    public static Field[] FieldsAt(ClusterView cluster) => Fields(cluster.Streams);

    public void Clear()
    {
        Precision.All.Clear();
        WeightedMean.All.Clear();
    }

    /// <summary>
    /// Keeps the beliefs about these streams, or with null about all. The rest become the others', or else none.
    /// </summary>
    public void Keep(StreamSet? streams, Beliefs? others = null)
    {
        if (streams is not null)
        {
            Precision.Keep(streams, others?.Precision);
            WeightedMean.Keep(streams, others?.WeightedMean);
        }
    }

    /// <summary>The fusion rule. The message holds one belief per user, or one for each sum node and user.</summary>
    [MethodImpl(Kernel)]
    public void Fuse(LaneArray[] message)
    {
        for (var part = 0; part < Arrays.Length; part++)
        {
            for (var tile = 0; tile < _layout.Tiles; tile++)
            {
                var row = message[part].Field.PerBlock ? _layout.GroupOf(tile) : tile;
                Span<RealLanes> sums = Arrays[part].Reals(tile), terms = message[part].Reals(row);
                for (var start = 0; start < terms.Length; start += sums.Length)
                {
                    Add(terms.Slice(start, sums.Length), sums);
                }
            }
        }
    }

    /// <summary>
    /// Turns whatever is not a usable belief, such as a diverged iteration's, into an erasure: a precision of 0.
    /// </summary>
    [MethodImpl(Kernel)]
    public void DiscardUnusable()
    {
        for (var tile = 0; tile < _layout.Tiles; tile++)
        {
            var precisions = Precision.Reals(tile);
            var means = WeightedMean.Complexes(tile);
            for (var k = 0; k < precisions.Length; k++)
            {
                var size = Vector.Abs(means[k].Re) + Vector.Abs(means[k].Im);
                var usable = Vector.AsVectorSingle(
                    Vector.GreaterThan(precisions[k], Of(Tiny))
                    & Vector.LessThan(precisions[k] + size, Of(Huge))
                    & Vector.LessThan(size, precisions[k] * Of(Huge)));
                precisions[k] &= usable;
                means[k] = new ComplexLanes(means[k].Re & usable, means[k].Im & usable);
            }
        }
    }
}
