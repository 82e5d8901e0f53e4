using DbpCluster.Phy.Air;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.FrontEnd;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Precoding;
using DbpCluster.Phy.Radio;
using DbpCluster.Phy.Scoring;

namespace DbpCluster.Phy.Chain;

/// <summary>One node's part of the signal chain, for batches of one layout.</summary>
/// <param name="Begin">Makes a batch's input from the seed.</param>
/// <param name="Exchange">Then runs the node's side of the detector or precoder.</param>
/// <param name="Air">Then, in a downlink, runs its side of the air.</param>
/// <param name="Result">At fusion, the beliefs once all that is done. They are what is scored.</param>
internal sealed record NodeChain(Action<BatchPlace> Begin, Executor Exchange, Executor? Air = null, Beliefs? Result = null)
{
    /// <summary>Runs before the exchange in a frame's first batch, if the exchange has one.</summary>
    public Executor? Preamble { get; init; }

    /// <summary>At an uplink's cluster, what <see cref="Begin"/> fills.</summary>
    public Observation? Observation { get; init; }

    /// <summary>At an uplink's fusion, where a further pass puts the decoder's feedback.</summary>
    public FusionSite? Site { get; init; }
}

/// <summary>Wires the stages together, for each direction and each kind of node. Start here to follow a frame.</summary>
/// <remarks>
/// The emulator makes one for each point, in the constructor of its class Point.
/// Uplink: <see cref="SentFrames"/> (bits to symbols), <see cref="Drop"/>, <see cref="SimulatedRadio"/>,
/// <see cref="IClusterFrontEnd"/>, a detector's <see cref="Exchanges.Exchange"/>, and <see cref="FrameScorer"/>.
/// With passes, the scorer's <see cref="FrameFeedback"/> goes back to the detector through a <see cref="FeedbackExchange"/>.
/// Downlink: the same stages carry only pilots. Then come a <see cref="PrecodingExchange"/>, the <see cref="AirStage"/>, and the
/// same scorer.
/// </remarks>
internal sealed class SignalChain
{
    private readonly SentFrames _frames;
    private readonly Lazy<RadioChain> _radioChain;
    private readonly AirStage? _air;

    /// <param name="frames">What is sent.</param>
    /// <param name="radioChain">Makes stages 1 to 3. That can be slow, so it waits until they are needed.</param>
    /// <param name="knowsChannel">Whether clusters hold the true H, and not an estimate or an earlier one.</param>
    /// <param name="exchange">The detector or the precoder.</param>
    public SignalChain(SentFrames frames, Func<RadioChain> radioChain, bool knowsChannel, Exchange exchange)
        : this(frames, new(radioChain), exchange, exchange is PrecodingExchange own ? AirStage.Of(own, knowsChannel) : null)
    {
    }

    private SignalChain(SentFrames frames, Lazy<RadioChain> radioChain, Exchange exchange, AirStage? air)
    {
        (_frames, _radioChain, Exchange, _air) = (frames, radioChain, exchange, air);
        Steps = _air is null ? exchange.Sequence : new(exchange.Sequence.Phases, exchange.IsOpenEnded) { Air = _air.Phase };
    }

    public RadioChain RadioChain => _radioChain.Value;

    public Exchange Exchange { get; }

    /// <summary>All that crosses between nodes for one batch: the exchange's phases, and then the air's.</summary>
    public PhaseSequence Steps { get; }

    public bool HasAir => _air is not null;

    /// <summary>The chain of a further pass, in which this detector follows the decoder's feedback.</summary>
    public SignalChain WithFeedback(Exchange detector) => new(_frames, _radioChain, new FeedbackExchange(detector), air: null);

    public NodeChain AtCluster(Topology topology, int cluster, LaneLayout layout, FrameStore? store = null)
    {
        var (view, observation) = (topology.Edges[cluster].View, Observation.At(topology, cluster, layout, store));
        var input = RadioChain.Into(observation, view.FirstAntenna, transmits: HasAir);
        var side = Exchange.CreateClusterSide(observation);
        var exchange = new Executor(Exchange.Sequence, topology, cluster, side, layout);
        if (_air is null)
        {
            return new(place => _frames.Lend(place, layout, input.Observe), exchange)
            {
                Observation = observation,
                Preamble = Exchange.Preamble is { } first
                    ? new(first.Sequence, topology, cluster, first.CreateClusterSide(observation), layout)
                    : null,
            };
        }

        var transmitter = (ITransmitter)side;
        void Radiate(int group, LaneArray heard) => RadioChain.Radio.UserChannel.Radiate(
            RadioChain.GroupOf(observation.Place, view, layout, group), input.TrueChannel, transmitter.Samples, heard);
        var air = _air.CreateClusterSide(transmitter, input.TrueChannel, Radiate);
        return new(
            place => input.Observe(place, symbols: null), exchange, new(new([_air.Phase]), topology, cluster, air, layout));
    }

    public NodeChain AtFusion(Topology topology, LaneLayout layout, FrameStore? store = null)
    {
        var site = new FusionSite(layout, topology, Observation.NewNoise(layout)) { Frames = store ?? FrameStore.None };
        site.Noise.All.Fill(Lanes.Of(RadioChain.NoiseVariance));
        var side = Exchange.CreateFusionSide(site);
        var exchange = new Executor(Exchange.Sequence, topology, Topology.Fusion, side, layout);
        if (_air is null)
        {
            return new(place => site.Place = place, exchange, Result: ((IFusionSide)side).Result)
            {
                Site = site,
                Preamble = Exchange.Preamble is { } first
                    ? new(first.Sequence, topology, Topology.Fusion, first.CreateFusionSide(site), layout)
                    : null,
            };
        }

        var (source, setup) = ((IPrecoderAtFusion)side, Exchange.Setup);
        var power = ((PrecodingExchange)Exchange).PowerOf(site.Antennas);
        var users = new UserTerminals(
            RadioChain.Radio, (stream, levels) => RadioChain.NoiseAtUser(stream, levels, power), _frames.Format.Layers,
            group => RadioChain.GroupOf(site.Place, new(FirstAntenna: 0, setup.ArrayAntennas, setup.Streams), layout, group));
        var air = _air.CreateFusionSide(source, site, users);
        LaneArray[] data = [.. new[] { source.Symbols, source.Labels }.OfType<LaneArray>()];
        return new(
            place => Array.ForEach(data, array => _frames.Write(site.Place = place, layout, array)), exchange,
            new(new([_air.Phase]), topology, Topology.Fusion, air, layout), air.Result);
    }
}
