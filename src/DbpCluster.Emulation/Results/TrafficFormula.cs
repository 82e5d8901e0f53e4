using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy;
using DbpCluster.Phy.Catalogues;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.FrontEnd;
using DbpCluster.Phy.Interconnect;

namespace DbpCluster.Emulation.Results;

/// <summary>What each link carries in one phase, in bytes per vector.</summary>
/// <param name="IsUp">Whether it goes towards fusion.</param>
/// <param name="Bytes">By link.</param>
/// <param name="IsAhead">Whether it only loads the links, and the data do not wait for it.</param>
/// <param name="Pass">The pass that it belongs to, from 0. A further one begins with the decoder's feedback.</param>
internal sealed record PhaseLoad(bool IsUp, double[] Bytes, bool IsAhead = false, int Pass = 0);

/// <summary>What a receiver sends by formula, in bytes per vector: the exchange's reals times the size of a real.</summary>
/// <remarks>It is of a frame that takes every pass, since a link must carry that one too.</remarks>
/// <param name="Topology">The links.</param>
/// <param name="Phases">What each link carries in each phase.</param>
/// <param name="BytesPerReal">That size.</param>
internal sealed record TrafficFormula(Topology Topology, IReadOnlyList<PhaseLoad> Phases, double BytesPerReal = sizeof(float))
{
    private const double ConverterBytes = 10.0 / 8;
    private const int DropsInMean = 4;

    /// <summary>Towards fusion, by link.</summary>
    public IReadOnlyList<double> Up { get; } =
        [.. Topology.Edges.Select(link => Phases.Where(phase => phase.IsUp).Sum(phase => phase.Bytes[link.Cluster]))];

    /// <summary>Away from fusion, by link.</summary>
    public IReadOnlyList<double> Down { get; } =
        [.. Topology.Edges.Select(link => Phases.Where(phase => !phase.IsUp).Sum(phase => phase.Bytes[link.Cluster]))];

    /// <summary>Times that the clusters wait for fusion's answer.</summary>
    public int RoundTrips => Phases.Skip(1).Count(phase => phase is { IsUp: false, IsAhead: false });

    /// <summary>Over all links and both directions.</summary>
    public double Total => Up.Sum() + Down.Sum();

    /// <summary>On the busiest direction of one link.</summary>
    public double Busiest => Math.Max(Up.Max(), Down.Max());

    /// <summary>Into fusion, over the links from its children. In a downlink it is what goes out, if that is more.</summary>
    public double Intake => Math.Max(AtFusion(Up), Phases[^1].IsUp ? 0 : AtFusion(Down));

    /// <summary>Whether it is only a guess to size buffers by, since a plug-in decides as it goes what it sends.</summary>
    public bool IsGuess { get; private init; }

    /// <summary>Where clusters serve only some users, the same in each of the first drops. Otherwise only itself.</summary>
    public IReadOnlyList<TrafficFormula> InDrops => Drops?.Value ?? [this];

    private Lazy<IReadOnlyList<TrafficFormula>>? Drops { get; init; }

    private IEnumerable<PhaseLoad> Feedback => Phases.DistinctBy(phase => phase.Pass).Skip(1);

    /// <remarks>
    /// Where clusters serve only some users, it is the mean over a few drops. A frame's preamble is left out.
    /// </remarks>
    public static TrafficFormula Of(Scenario scenario, Receiver receiver)
    {
        var topology = scenario.TopologyOf(receiver);
        var network = receiver.Serving == Serving.All ? null : scenario.NetworkOf(scenario.ClustersOf(receiver));
        TrafficFormula MeanOf(int first, int count) => Of(
            scenario, receiver, topology, receiver.Format.BytesPerReal,
            network is null ? null : [.. Enumerable.Range(first, count).Select(frame => SetsIn(network, frame))]);
        ServingSets SetsIn(Network sites, int frame) => new(sites, frame, receiver.Serving, topology);

        var mean = MeanOf(0, DropsInMean);
        return network is null || mean.IsGuess
            ? mean
            : mean with { Drops = new(() => [.. Enumerable.Range(0, CellFreeKeys.UsualDrops).Select(frame => MeanOf(frame, 1))]) };
    }

    /// <summary>The receiver's phases, scaled to each link's measured bytes: in the first pass, and in further ones.</summary>
    /// <remarks>Its drops are the formula's, with the share that formats and preambles were measured to add.</remarks>
    public static TrafficFormula Measured(
        Scenario scenario, Receiver receiver, Func<int, double> up, Func<int, double> down, int? rounds, FurtherPasses? further)
    {
        var mean = Of(scenario, receiver with { Serving = Serving.All }).ScaledTo(up, down, rounds, further);
        return receiver.Serving == Serving.All ? mean : mean with { Drops = new(ScaledDrops) };

        IReadOnlyList<TrafficFormula> ScaledDrops()
        {
            var drops = Of(scenario, receiver).InDrops;
            var factor = mean.Total / drops.Average(drop => drop.Total);
            return drops[0].IsGuess
                ? [mean]
                : [.. drops.Select(drop => drop.WithBytes((phase, link) => factor * phase.Bytes[link]))];
        }
    }

    /// <summary>A star whose clusters work alone: one belief per user in <c>f32</c>, or in a downlink one label.</summary>
    public static TrafficFormula FullyDecentralized(Scenario scenario) =>
        Baseline(scenario, scenario.IsDownlink ? ExchangeChoice.Symbols : ExchangeChoice.PerUser, sizeof(float));

    /// <summary>A centralized base station whose links carry what it receives, as <c>samples</c> does, in <c>f32</c>.</summary>
    public static TrafficFormula Centralized(Scenario scenario) => Baseline(scenario, ExchangeChoice.Samples, sizeof(float));

    /// <summary>A centralized base station whose links carry them at its converters' 10 bits per real.</summary>
    public static TrafficFormula CentralizedAt10Bits(Scenario scenario) =>
        Baseline(scenario, ExchangeChoice.Samples, ConverterBytes);

    /// <summary>The mean over frames that take so many passes on average.</summary>
    public TrafficFormula InPasses(double mean) =>
        WithBytes((phase, link) => phase.Bytes[link] * Math.Clamp(mean - phase.Pass, 0, 1));

    /// <summary>With these phases in place of the detector's, in each pass.</summary>
    public TrafficFormula WithDetectorPhases(IReadOnlyList<PhaseLoad> phases) => new(
        Topology,
        [.. phases, .. Feedback.SelectMany(down => phases.Select(phase => phase with { Pass = down.Pass }).Prepend(down))],
        BytesPerReal);

    /// <summary>Each pass's phases, scaled to its measured bytes.</summary>
    /// <remarks>Until a further pass has been measured, a plug-in is taken to send in it what it sends in the first.</remarks>
    private TrafficFormula ScaledTo(Func<int, double> up, Func<int, double> down, int? rounds, FurtherPasses? further)
    {
        var formula = InPass(0, rounds);
        var first = formula.ScaledTo(up, down);
        if (Feedback.FirstOrDefault() is not { } feedback)
        {
            return first;
        }

        if (further is null)
        {
            return IsGuess
                ? WithDetectorPhases(first.Phases)
                : WithBytes((phase, link) => phase.Pass == 0 && !phase.IsUp
                    ? phase.Bytes[link] / formula.Down[link] * down(link)
                    : phase.Bytes[link] / formula.Up[link] * up(link));
        }

        var second = new TrafficFormula(Topology, [feedback, .. InPass(1, further.Rounds).Phases]).ScaledTo(
            link => (double)further.Links[link].UpPayload / further.Vectors,
            link => (double)further.Links[link].DownPayload / further.Vectors);
        return new(
            Topology,
            [.. first.Phases, .. Feedback.SelectMany(pass => second.Phases.Select(phase => phase with { Pass = pass.Pass }))],
            BytesPerReal);
    }

    /// <summary>The same phases with each link's bytes as measured. They are shared among them as the formula's are.</summary>
    private TrafficFormula ScaledTo(Func<int, double> up, Func<int, double> down) => WithBytes(
        (phase, link) => phase.IsUp ? phase.Bytes[link] / Up[link] * up(link) : phase.Bytes[link] / Down[link] * down(link));

    /// <summary>The detector's phases in one pass. A guess gives way to so many rounds, which have equal shares.</summary>
    private TrafficFormula InPass(int pass, int? rounds) => new(
        Topology,
        IsGuess
            ? [.. Enumerable.Range(0, (2 * (rounds ?? 1)) - 1).Select(phase => Phases[phase % 2])]
            : [.. Phases.Where(phase => phase.Pass == pass).Skip(Math.Min(pass, 1))],
        BytesPerReal);

    /// <remarks>It estimates the covariance of interference only where the scenario's receivers do.</remarks>
    private static TrafficFormula Baseline(Scenario scenario, string exchange, double bytesPerReal)
    {
        var receiver =
            new Receiver("", DetectorChoice.Of(scenario.Catalogue.KindsOf(scenario.List).Default, Settings.None, exchange))
            .With(FrontEndKeys.Covariance, scenario.EstimatesCovariance ? Covariance.Local : Covariance.Known);
        return Of(scenario, receiver, Topology.Star(scenario.Clusters.Views(scenario.StreamCount)), bytesPerReal);
    }

    private static TrafficFormula Of(
        Scenario scenario, Receiver receiver, Topology topology, double bytesPerReal, ServingSets?[]? drops = null)
    {
        Exchange Create(DetectorChoice detector) =>
            detector.Create(scenario.StreamCount, Prior.For(scenario.Constellation), split: scenario.SplitOf(receiver));
        var (exchange, grid) = (Create(receiver.Detector), scenario.Grid);
        drops = drops is not null && exchange.SendsOnlyServed ? drops : [null];
        double[] Bytes(Phase phase) => topology.Carried(phase, link => drops.Average(sets => phase.Fields(link.View)
            .Select(field => field.For(sets?.In(phase, link.Cluster)))
            .GroupBy(field => field.LabelBits / 8.0 ?? bytesPerReal).Sum(alike => alike.Key * grid.RealsPerVector(alike))));
        IEnumerable<PhaseLoad> LoadsOf(Exchange one, int pass) =>
            one.Sequence.Phases.Select(phase => new PhaseLoad(phase.IsTowardsFusion, Bytes(phase), phase.IsAhead, pass));
        var further = Enumerable.Range(1, receiver.SendsFeedback ? receiver.Passes - 1 : 0)
            .SelectMany(pass => LoadsOf(new FeedbackExchange(Create(receiver.Detector.InFurtherPass())), pass));
        return new(topology, [.. LoadsOf(exchange, pass: 0), .. further], bytesPerReal) { IsGuess = exchange.IsOpenEnded };
    }

    private TrafficFormula WithBytes(Func<PhaseLoad, int, double> bytesOn) => new(
        Topology, [.. Phases.Select(phase => phase with { Bytes = [.. phase.Bytes.Select((_, link) => bytesOn(phase, link))] })],
        BytesPerReal);

    private double AtFusion(IReadOnlyList<double> bytes) => Topology.Below(Topology.Fusion).Sum(link => bytes[link.Cluster]);
}
