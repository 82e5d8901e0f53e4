using DbpCluster.Phy.Standard;

namespace DbpCluster.Phy.Channels.Selective;

/// <summary>Some data symbols in a row, whose H is a polynomial in time through its values in a few of them: the nodes.</summary>
/// <remarks>
/// H is a sum of rays exp(jωt). With n nodes tᵢ, Lagrange's interpolation of one is off by at most Π|ω(t − tᵢ)|/n!. The nodes
/// lie near Chebyshev's, and are as few as keep that below single precision's own errors in the rays' phases.
/// </remarks>
/// <param name="Nodes">By their numbers in the slot.</param>
/// <param name="Weights">As [symbol of the span][node].</param>
internal sealed record SymbolSpan(int[] Nodes, float[][] Weights)
{
    /// <summary>The most by which any ray is off, as a share of its amplitude.</summary>
    public const double Tolerance = 4e-6;

    /// <summary>Cuts the data symbols into equal spans: those of a block where that saves work, or else single ones.</summary>
    /// <param name="doppler">The largest Doppler shift, in turns from one symbol to the next.</param>
    /// <param name="blockSymbols">Those of a coherence block, whose elements are received together.</param>
    public static SymbolSpan[] Cut(double doppler, int blockSymbols)
    {
        var all = NrCarrier.DataSymbols.ToArray();
        var spans = all.Chunk(doppler > 0 ? blockSymbols : all.Length).Select(symbols => Over(symbols, doppler)).ToArray();

        // Each node costs as much as a symbol would, and is then weighted in every symbol.
        return 3 * spans.Sum(span => span.Nodes.Length) <= 2 * all.Length ? spans : [.. all.Select(one => Over([one], doppler))];
    }

    private static SymbolSpan Over(int[] symbols, double doppler)
    {
        double Bound(int[] nodes, int symbol) =>
            nodes.Index()
                .Aggregate(1.0, (bound, node) => bound * 2 * Math.PI * doppler * (symbol - node.Item) / (node.Index + 1));

        var nodes = Enumerable.Range(1, symbols.Length).Select(count => NodesAmong(symbols, count))
            .First(nodes => symbols.All(symbol => Math.Abs(Bound(nodes, symbol)) <= Tolerance));
        float Lagrange(int symbol, int node) =>
            (float)nodes.Except([node]).Aggregate(1.0, (weight, other) => weight * (symbol - other) / (node - other));

        return new(nodes, Array.ConvertAll(symbols, symbol => Array.ConvertAll(nodes, node => Lagrange(symbol, node))));
    }

    private static int[] NodesAmong(int[] symbols, int count)
    {
        List<int> nodes = [];
        for (var i = 0; i < count; i++)
        {
            var place = double.Lerp(symbols[0], symbols[^1], (1 - double.CosPi((i + 0.5) / count)) / 2);
            nodes.Add(symbols.Except(nodes).MinBy(symbol => Math.Abs(symbol - place)));
        }

        return [.. nodes];
    }
}
