using DbpCluster.Emulation.Formats;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy;
using DbpCluster.Phy.Catalogues;
using DbpCluster.Phy.Channels;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.FrontEnd;
using DbpCluster.Phy.Interconnect;

namespace DbpCluster.Studies.Planning;

/// <summary>A receiver that the planner considers, with what it would send by formula.</summary>
internal sealed record Candidate(Receiver Receiver, Partition Clusters, Shape Shape, TrafficFormula Formula)
{
    private static readonly int[] FurtherRounds = [2, 3];
    private static readonly int[] ConsensusIterations = [1, 2, 3, 5];

    public DetectorChoice Detector => Receiver.Detector;

    public int Hops { get; } = Formula.Topology.Hops;

    /// <summary>Equal for candidates whose beliefs would be the same but for their formats.</summary>
    public object BeliefKey => (
        Detector.Name, Detector.Options, HasWholeArray ? null : Clusters, Detector.RunsAtFusion,
        IsSequential ? Shape : (Shape?)null,
        Receiver.Serving, Detector.Exchange == ExchangeChoice.Lsfd, Receiver.Beams, Receiver.BeamPrbs, Estimation,
        Receiver.Passes);

    /// <summary>Equal for candidates that differ only in where their messages are added.</summary>
    public object MessageKey => (Detector, Receiver.Given, Clusters, IsSequential ? Shape : (Shape?)null);

    private bool IsSequential => Detector.Exchange == ExchangeChoice.Sequential;

    /// <summary>Whether fusion detects as one cluster would, so that the partition does not count.</summary>
    private bool HasWholeArray { get; init; }

    private (Covariance?, int? Directions) Estimation { get; init; }

    /// <summary>Whether the scenario lists it. Then it is measured whatever it costs.</summary>
    public bool IsListed { get; private init; }

    /// <summary>
    /// Every detector of the catalogue and of the scenario, on each partition and shape that suit it, in every format.
    /// </summary>
    /// <remarks>On a star, sequential is per-user.</remarks>
    public static IReadOnlyList<Candidate> AllFor(
        Scenario scenario, SearchSpace space, Func<Scenario, Receiver, TrafficFormula>? formulaOf = null) =>
    [
        .. from clusters in space.Partitions
           from shape in space.ShapesOn(clusters)
           let isDeep = shape.Hops(clusters.Count) > 1
           from detector in Catalogued(scenario).Where(one => one.Exchange != ExchangeChoice.Sequential || isDeep)
               .Concat(scenario.Receivers.Select(receiver => receiver.Detector)).Distinct()
           where CanRun(detector, clusters, scenario.StreamCount)
           from serving in ServingRules(scenario, detector)
           let system = scenario with { Clusters = clusters, Shape = shape }
           from variant in SplitVariants.Of(system, new Receiver("", detector) { Serving = serving })
           from format in FormatsOf(detector)
           let name = NameOf(variant, format, shape) + (serving == Serving.All ? "" : $" {Settings.Text(serving)}")
               + (space.Partitions.Count > 1 ? $" clusters={ClusterLayout.Of(clusters)}" : "")
           let receiver = variant with { Name = name, Format = format }
           let formula = (formulaOf ?? TrafficFormula.Of)(system with { Receivers = [receiver] }, receiver)
           select new Candidate(receiver, clusters, shape, formula)
           {
               HasWholeArray = !scenario.IsNetwork && (detector.Exchange == ExchangeChoice.Samples
                   || (detector.RunsAtFusion && !receiver.HasBeams && scenario.Interferers == 0
                       && !(scenario.Panel is { } panel && clusters.Sizes.Any(size => size % panel.AntennasInColumn > 0)))),
               Estimation = (scenario.CovarianceOf(receiver), scenario.DirectionsOf(receiver)),
               IsListed = scenario.Receivers.Any(own => own.Detector == detector && (own.Format == format || !detector.UsesFormat)
                   && scenario.FrontEndOf(own) == scenario.FrontEnd && own.Serving == serving
                   && SplitVariants.KeysOf(system, own).Equals(SplitVariants.KeysOf(system, receiver))
                   && scenario.ShapeOf(own).Parents(clusters.Count).SequenceEqual(shape.Parents(clusters.Count))),
           },
    ];

    /// <summary>The scenario with this receiver alone.</summary>
    public Scenario In(Scenario scenario) => scenario with { Clusters = Clusters, Shape = Shape, Receivers = [Receiver] };

    // Per-sn is left out: per-user gives the same beliefs, and never in more bytes. So is whitened, beside samples.
    private static IEnumerable<DetectorChoice> Catalogued(Scenario scenario) =>
        from kind in scenario.Catalogue.KindsOf(scenario.List).Entries
        from exchange in kind.Exchanges.Select(choice => choice.Name)
        where exchange is not (ExchangeChoice.PerSumNode or ExchangeChoice.Whitened)
            && (exchange != ExchangeChoice.Lsfd || scenario.IsNetwork)
        from options in Variants(kind, exchange, scenario.Channel)
        select DetectorChoice.Of(kind, options.ToSettings(), exchange);

    // The options that change what is sent. Where H's entries are not independent, GMP is tried with its rotation too.
    private static IEnumerable<DetectorOptions> Variants(DetectorKind kind, string exchange, ChannelKind channel)
    {
        IEnumerable<DetectorOptions> variants = exchange switch
        {
            ExchangeChoice.Consensus => ConsensusIterations.Select(iterations => new DetectorOptions { Iterations = iterations }),
            ExchangeChoice.PerUser when kind.Has(IterationOptions.Rounds.Name) =>
                FurtherRounds.Select(rounds => new DetectorOptions { Rounds = rounds }).Prepend(new()),
            _ => [new()],
        };
        return !kind.Has(GmpExchange.TransformOption.Name) || channel.Independence is null
            ? variants
            : variants.Concat(variants.Select(options => options with { Transform = Transform.Svd }));
    }

    /// <summary>All clusters, user-centric ones where that differs, and whatever else the scenario's receivers have.</summary>
    private static IEnumerable<Serving> ServingRules(Scenario scenario, DetectorChoice detector) =>
        detector.SendsSamples ? [Serving.All] : scenario.Receivers.Select(receiver => receiver.Serving)
            .Union([Serving.All, scenario.IsNetwork && scenario.Pilots < scenario.Users ? Serving.UserCentric : Serving.All])
                .Order();

    private static IReadOnlyList<NumberFormat> FormatsOf(DetectorChoice detector) =>
        detector.UsesFormat ? NumberFormat.All : [NumberFormat.F32];

    private static bool CanRun(DetectorChoice detector, Partition clusters, int streams)
    {
        try
        {
            detector.CheckPartition(clusters, streams);
            return true;
        }
        catch (BadInputException)
        {
            return false;
        }
    }

    private static string NameOf(Receiver receiver, NumberFormat format, Shape shape)
    {
        var (detector, keys) = (receiver.Detector, receiver.Given.With(ReceiverKeys.Serving.Name, null).Words);
        var changed = detector.Options.Words.Except(detector.Kind.Complete(detector.Kind.Implied(detector.Options)).Words);
        return string.Join(
            ' ', [detector.Name, detector.Exchange, .. changed, .. keys]) + (detector.UsesFormat ? $" {format.Name}" : "")
            + (shape == default ? "" : $" {shape.Name}")
                + (shape.FanIn is null or Shape.UsualFanIn ? "" : $" fan_in={shape.FanIn}");
    }
}
