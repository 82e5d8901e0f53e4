using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Emulation.Formats;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Scoring;

namespace DbpCluster.Emulation.Plugins;

/// <summary>Fusion's side of a plug-in's detector. It goes on until the plug-in returns beliefs or LLRs.</summary>
internal sealed class PluginFusion(PluginSetup plugin, FusionSite site) : PluginAtFusion(plugin, site), IFusionSide
{
    private readonly int[] _shape = [site.Layout.Blocks, plugin.Setup.Streams, site.Layout.Coherence];
    private readonly FrameBeliefs _beliefs = new(site.Layout.Vectors, plugin.Setup.Streams);

    public Beliefs Result { get; } = new(site.Layout, plugin.Setup.Streams);

    protected override BlockArray[]? Work()
    {
        var answer = Ask();
        switch (answer)
        {
            case { Kind: PipeMessage.Result, Messages: [[var mean, var variance]] }:
                TakeBeliefs(mean, variance);
                return null;
            case { Kind: PipeMessage.Result, Messages: [[var llrs]] }:
                TakeLlrs(llrs);
                return null;
            default:
                return FurtherRound(answer, "there are still no beliefs", "Beliefs or Llrs end");
        }
    }

    [MethodImpl(Lanes.Kernel)]
    private void TakeBeliefs(BlockArray mean, BlockArray variance)
    {
        const string Axes = "(blocks, users, vectors)";
        int[] ofMean = Strides(mean, _shape, Axes), ofVariance = Strides(variance, _shape, Axes);
        RequireNumbers(mean);
        RequireVariances(variance);
        var (blocks, users, vectors, means, variances) = (_shape[0], _shape[1], _shape[2], mean.Values, variance.Values);
        var isComplex = mean.Head.IsComplex;
        for (var block = 0; block < blocks; block++)
        {
            for (var user = 0; user < users; user++)
            {
                int m = (block * ofMean[0]) + (user * ofMean[1]), v = (block * ofVariance[0]) + (user * ofVariance[1]);
                for (var vector = 0; vector < vectors; vector++, m += ofMean[2], v += ofVariance[2])
                {
                    var symbol = (((block * vectors) + vector) * users) + user;
                    _beliefs.Put(symbol, new Complex(means[m], isComplex ? means[m + 1] : 0), variances[v]);
                }
            }
        }

        Result.Precision.Write(_beliefs.Precision, users);
        Result.WeightedMean.Write(_beliefs.WeightedMean, 2 * users);
        Result.Llrs = null;
    }

    [MethodImpl(Lanes.Kernel)]
    private void TakeLlrs(BlockArray llrs)
    {
        const string Axes = "(blocks, users, vectors, bits)";
        var (users, vectors, bits) = (_shape[1], _shape[2], Setup.Prior.Constellation!.BitsPerSymbol);
        int[] shape = [.. _shape, bits];
        if (!llrs.Head.Shape.AsSpan().SequenceEqual(shape))
        {
            throw WrongShape(llrs, "be", shape, Axes);
        }

        RequireReals(llrs);
        var ordered = _beliefs.RoomForLlrs(bits);
        for (var symbol = 0; symbol < ordered.Length / bits; symbol++)
        {
            var (block, user, vector) = (symbol / vectors / users, symbol / vectors % users, symbol % vectors);
            for (int bit = 0, at = ((((block * vectors) + vector) * users) + user) * bits; bit < bits; bit++)
            {
                ordered[at + bit] = FrameBeliefs.Bounded(llrs.Values[(symbol * bits) + bit]);
            }
        }

        Result.Clear();
        Result.Llrs = ordered;
    }

    private void RequireReals(BlockArray array)
    {
        if (array.Head.IsComplex)
        {
            throw Failure($"the array '{array.Head.Name}' is complex, but must be real. Take its real part.");
        }

        RequireNumbers(array, mayBeInfinite: true);
    }

    // Rounding can make a Gram matrix indefinite, and so a right detector's variance negative. That is an erasure.
    private void RequireVariances(BlockArray variance)
    {
        RequireReals(variance);
        var isExact = Up.SelectMany(message => message).All(array => array.Head.Format is null or "f32");
        if (isExact && Setup.QuantizationError == 0 && Array.TrueForAll(variance.Values, value => value < 0))
        {
            throw Failure("every value of the array 'variance' is negative.");
        }
    }

    /// <summary>How many reals apart an array's values lie along each axis, under NumPy's rule of broadcasting.</summary>
    private int[] Strides(BlockArray array, int[] shape, string axes)
    {
        var (own, strides) = (array.Head.Shape, new int[shape.Length]);

        // No belief depends on its place in a block alone. Where users and vectors are equally many, as in the paper's system,
        // the rule would silently spread an array of (users) or (blocks, users) along the vectors.
        if (own is [> 1] or [_, > 1] && own[^1] == shape[1] && !IsConstant(array))
        {
            throw Failure(
                $"the array '{array.Head.Name}' has the shape {array.Head.ShapeText()}, which ends with the users, "
                + $"but must broadcast to {axes}. Add an axis for the vectors: [..., None].");
        }

        for (int back = 1, stride = array.Field.Parts; back <= own.Length; stride *= own[^back++])
        {
            if (back > shape.Length || (own[^back] != 1 && own[^back] != shape[^back]))
            {
                throw WrongShape(array, "broadcast to", shape, axes);
            }

            strides[^back] = own[^back] == 1 ? 0 : stride;
        }

        return strides;

        static bool IsConstant(BlockArray array) =>
            array.Values.AsSpan(array.Field.Parts).SequenceEqual(array.Values.AsSpan(..^array.Field.Parts));
    }
}
