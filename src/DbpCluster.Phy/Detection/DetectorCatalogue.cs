using DbpCluster.Phy.Catalogues;
using DbpCluster.Phy.Exchanges;

namespace DbpCluster.Phy.Detection;

/// <summary>
/// The detectors that come with the product. Scenarios, commands, the schema and the planner all read this list.
/// </summary>
internal static class DetectorCatalogue
{
    public static Registry<DetectorKind> BuiltIn { get; } = new(
    [
        GmpExchange.Kind,
        MrcDetector.Kind,
        LinearDetector.ZeroForcing,
        LinearDetector.Mmse,
        LamaDetector.Kind,
        EpDetector.Kind,
        CdDetector.Kind,
        CgExchange.Kind,
        AdmmExchange.Kind,
    ]);
}
