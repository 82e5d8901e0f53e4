using DbpCluster.Emulation.Formats;
using DbpCluster.Phy;
using DbpCluster.Phy.Detection;

namespace DbpCluster.Emulation.Scenarios.Keys;

/// <summary>The keys of a receiver. Which detector has which options and exchanges is the catalogue's to say.</summary>
internal static class ReceiverKeys
{
    public static readonly Key<string> Name =
        new("name", Rules.Text(ScenarioKeys.LongestName), "Unique. Default: the detector, then the other keys given.")
        {
            IsText = true,
        };

    public static readonly Key<string> Detector =
        new("detector", Rules.Choice(DetectorCatalogue.Names, name => name), "The detector.");

    public static readonly Key<string> Exchange =
        new("exchange", Rules.Choice(DetectorCatalogue.ExchangeNames, name => name), "What crosses the interconnect.");

    public static readonly Key<NumberFormat> Format =
        new("format", Rules.Choice(NumberFormat.All, format => format.Name), "How the exchange's values are encoded.");

    public static readonly Key<long> Iterations =
        new("iterations", Rules.Whole(1, DetectorChoice.MostIterations), "Iterations of an iterative detector.");

    public static readonly Key<double> Damping =
        new("damping", Rules.Number(0, 1, aboveLeast: true), "The weight of each new value: 1 is no damping.");

    public static readonly Key<Transform> Transform =
        new(
            "transform", Rules.Choice<Transform>(),
            "svd rotates each cluster's H and y first, for correlated channels. Give it 10 iterations and a damping of 0.7.");

    public static readonly Key<long> Rounds = new(
        "rounds", Rules.Whole(1, DetectorChoice.MostIterations), "After how many of the last iterations clusters share their sums.");

    public static readonly Key<double> Penalty = new(
        "penalty", Rules.Number(DetectorChoice.LeastPenalty, DetectorChoice.LargestPenalty),
        "ADMM's penalty, over the mean user energy.");

    public static readonly Key<ClusterLayout> Clusters = new("clusters", ListRules.Clusters, "A partition of the receiver's own.");

    /// <summary>The keys that <see cref="DetectorOptions"/> holds.</summary>
    public static readonly IReadOnlyList<Key> Options = [Iterations, Damping, Transform, Rounds, Penalty];

    public static readonly SectionKey Receivers =
        new("receivers", "The receivers to compare, on the same frames.", [Name, Detector, Exchange, Format, .. Options, Clusters])
        {
            Shorthand = Detector,
            IsList = true,
        };

    public static DetectorOptions ReadOptions(Section receiver) => new()
    {
        Iterations = (int?)receiver.Find(Iterations),
        Damping = receiver.Find(Damping),
        Transform = receiver.Find(Transform),
        Rounds = (int?)receiver.Find(Rounds),
        Penalty = receiver.Find(Penalty),
    };
}
