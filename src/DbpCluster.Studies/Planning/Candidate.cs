using DbpCluster.Emulation.Formats;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Scenarios.Keys;
using DbpCluster.Phy;
using DbpCluster.Phy.Catalogues;
using DbpCluster.Phy.Channels;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Exchanges;

namespace DbpCluster.Studies.Planning;

/// <summary>A receiver that the planner weighs, with what it would send by formula.</summary>
internal sealed record Candidate(Receiver Receiver, Partition Clusters, TrafficFormula Formula)
{
    private static readonly int[] GmpRounds = [1, 2, 3];
    private static readonly int[] ConsensusIterations = [1, 2, 3, 5];

    public DetectorChoice Detector => Receiver.Detector;

    /// <summary>Equal for candidates whose beliefs would be the same but for their formats.</summary>
    public object Mathematics => (Detector.Name, Detector.Options, Detector.RunsAtFusion ? null : Clusters);

    /// <summary>Whether the scenario lists it. Then it is measured whatever it costs.</summary>
    public bool IsListed { get; private init; }

    /// <summary>Every detector of the catalogue and of the scenario, on each partition that it can run on, in every format.</summary>
    public static IReadOnlyList<Candidate> AllFor(Scenario scenario, IReadOnlyList<Partition> partitions) =>
    [
        .. from clusters in partitions
           from detector in Catalogued(scenario).Concat(scenario.Receivers.Select(receiver => receiver.Detector)).Distinct()
           where CanRun(detector, clusters, scenario.Users)
           from format in NumberFormat.All
           let name = NameOf(detector, format) + (partitions.Count > 1 ? $" clusters={ClusterLayout.Of(clusters)}" : "")
           let receiver = new Receiver(name, detector) { Format = format }
           select new Candidate(receiver, clusters, TrafficFormula.Of(scenario with { Clusters = clusters }, receiver))
           {
               IsListed = scenario.Receivers.Any(own => own.Detector == detector && own.Format == format),
           },
    ];

    /// <summary>The scenario with this receiver alone.</summary>
    public Scenario In(Scenario scenario) => scenario with { Clusters = Clusters, Receivers = [Receiver] };

    // Per-sn is left out: per-user gives the same beliefs, and never in more bytes.
    private static IEnumerable<DetectorChoice> Catalogued(Scenario scenario) =>
        from kind in scenario.Catalogue.Detectors.Entries
        from exchange in kind.Exchanges.Select(choice => choice.Name)
        where exchange != ExchangeChoice.PerSumNode
        from options in Variants(kind, exchange, scenario.Channel)
        select DetectorChoice.Of(kind, options.ToSettings(), exchange);

    // The options that change what is sent. Where H's entries are not independent, GMP is tried with its rotation too.
    private static IEnumerable<DetectorOptions> Variants(DetectorKind kind, string exchange, ChannelKind channel)
    {
        IEnumerable<DetectorOptions> variants = exchange switch
        {
            ExchangeChoice.Consensus => ConsensusIterations.Select(iterations => new DetectorOptions { Iterations = iterations }),
            ExchangeChoice.PerUser when kind.Has(IterationOptions.Rounds.Name) =>
                GmpRounds.Select(rounds => new DetectorOptions { Rounds = rounds }),
            _ => [new()],
        };
        return !kind.Has(GmpExchange.TransformOption.Name) || channel.Independence is null
            ? variants
            : variants.Concat(variants.Select(options => options with { Transform = Transform.Svd, Iterations = 10, Damping = 0.7 }));
    }

    private static bool CanRun(DetectorChoice detector, Partition clusters, int users)
    {
        try
        {
            detector.CheckPartition(clusters, users);
            return true;
        }
        catch (BadInputException)
        {
            return false;
        }
    }

    private static string NameOf(DetectorChoice detector, NumberFormat format)
    {
        var changed = detector.Options.All.Except(detector.Kind.Defaults.All)
            .Select(option => $"{option.Name}={Settings.Text(option.Value)}");
        return string.Join(' ', [detector.Name, detector.Exchange, .. changed, format.Name]);
    }
}
