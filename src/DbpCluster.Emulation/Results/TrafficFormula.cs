using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Emulation.Results;

/// <summary>What a receiver sends by formula, in bytes a vector: the exchange's reals times the format's bytes a real.</summary>
/// <param name="Up">To fusion, by cluster.</param>
/// <param name="Down">From fusion to each cluster.</param>
/// <param name="RoundTrips">Times that the clusters wait for fusion's answer.</param>
internal sealed record TrafficFormula(IReadOnlyList<double> Up, double Down, int RoundTrips)
{
    private const double ConverterBytes = 10.0 / 8;

    /// <summary>Over all links and both directions.</summary>
    public double Total => Intake + (Down * Up.Count);

    /// <summary>On the busiest direction of one link.</summary>
    public double Busiest => Math.Max(Up.Max(), Down);

    /// <summary>Into fusion, over all links.</summary>
    public double Intake => Up.Sum();

    public static TrafficFormula Of(Scenario scenario, Receiver receiver) =>
        Of(scenario, receiver.Detector, scenario.ClustersOf(receiver), receiver.Format.BytesPerReal);

    /// <summary>One belief a user from each cluster, in <c>f32</c>.</summary>
    public static TrafficFormula PerUser(Scenario scenario) => Baseline(scenario, DetectorCatalogue.PerUser, sizeof(float));

    /// <summary>A centralized base station that gets y and H in <c>f32</c>.</summary>
    public static TrafficFormula Centralized(Scenario scenario) => Baseline(scenario, DetectorCatalogue.Samples, sizeof(float));

    /// <summary>A centralized base station that gets y and H at its converters' 10 bits a real.</summary>
    public static TrafficFormula CentralizedAt10Bits(Scenario scenario) => Baseline(scenario, DetectorCatalogue.Samples, ConverterBytes);

    /// <summary>Reals a vector, where what holds for a coherence block is shared among that block's vectors.</summary>
    public static double RealsPerVector(Scenario scenario, IEnumerable<Field> fields) =>
        fields.Sum(field => field.Columns * (field.PerBlock ? (double)scenario.CoherenceBlocksPerFrame / scenario.FrameSymbols : 1));

    private static TrafficFormula Baseline(Scenario scenario, string exchange, double bytesPerReal) =>
        Of(scenario, DetectorChoice.Resolve("gmp", exchange: exchange), scenario.Clusters, bytesPerReal);

    private static TrafficFormula Of(Scenario scenario, DetectorChoice detector, Partition clusters, double bytesPerReal)
    {
        var exchange = detector.Create(scenario.Users, Prior.For(scenario.Constellation));
        var rounds = Enumerable.Range(0, exchange.Rounds);
        return new TrafficFormula(
            [.. clusters.Sizes.Select(size => bytesPerReal * RealsPerVector(scenario, rounds.SelectMany(round => exchange.Up(round, size))))],
            bytesPerReal * RealsPerVector(scenario, exchange.Down) * (exchange.Rounds - 1),
            exchange.Rounds - 1);
    }
}
