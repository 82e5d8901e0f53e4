using DbpCluster.Phy.Catalogues;
using DbpCluster.Phy.Exchanges;

namespace DbpCluster.Phy.Precoding;

/// <summary>The precoders that come with the product.</summary>
/// <remarks>
/// The first three are from Li, Jeon, Cavallaro and Studer, "Feedforward architectures for decentralized precoding", 2018.
/// </remarks>
internal static class PrecoderCatalogue
{
    public static Registry<DetectorKind> BuiltIn { get; } = new(
    [
        new("mmse", ExchangesOf(Criterion.Mmse)),
        new("zf", ExchangesOf(Criterion.ZeroForcing)) { NeedsFullRank = true },
        new("mrt", ExchangesOf(Criterion.MaximumRatio)) { SeparatesUsers = false },
        new("cd", ExchangesOf(Criterion.CoordinateDescent), IterationOptions.Iterations.Is(5)),
        AdmmPrecoding.Kind,
    ]);

    private static ExchangeChoice[] ExchangesOf(Criterion criterion) =>
    [
        new(ExchangeChoice.Symbols, setup => new SymbolsPrecoding(setup, criterion)),
        new(ExchangeChoice.Gram, setup => new GramPrecoding(setup, criterion)),
        new(ExchangeChoice.Samples, setup => new SamplesPrecoding(setup, criterion)),
    ];
}
