using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Exchanges;

namespace DbpCluster.Emulation.Results;

/// <summary>What a receiver sends by formula, in bytes a vector: the exchange's reals times the format's bytes a real.</summary>
/// <param name="Up">Towards fusion, by link.</param>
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
    public static TrafficFormula PerUser(Scenario scenario) => Baseline(scenario, ExchangeChoice.PerUser, sizeof(float));

    /// <summary>A centralized base station that gets y and H in <c>f32</c>.</summary>
    public static TrafficFormula Centralized(Scenario scenario) => Baseline(scenario, ExchangeChoice.Samples, sizeof(float));

    /// <summary>A centralized base station that gets y and H at its converters' 10 bits a real.</summary>
    public static TrafficFormula CentralizedAt10Bits(Scenario scenario) =>
        Baseline(scenario, ExchangeChoice.Samples, ConverterBytes);

    private static TrafficFormula Baseline(Scenario scenario, string exchange, double bytesPerReal) =>
        Of(scenario, DetectorChoice.Resolve("gmp", exchange: exchange), scenario.Clusters, bytesPerReal);

    private static TrafficFormula Of(Scenario scenario, DetectorChoice detector, Partition clusters, double bytesPerReal)
    {
        var exchange = detector.Create(scenario.Users, Prior.For(scenario.Constellation));
        var (grid, links) = (scenario.Grid, Topology.Star(clusters.Sizes).Edges);
        double On(Edge link, bool up) => bytesPerReal * grid.RealsPerVector(
            exchange.Phases.Where(phase => phase.IsTowardsFusion == up).SelectMany(phase => phase.Fields(link.Antennas)));
        return new TrafficFormula([.. links.Select(link => On(link, up: true))], On(links[0], up: false), exchange.Rounds - 1);
    }
}
