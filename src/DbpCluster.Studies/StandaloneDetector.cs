using System.Diagnostics;
using System.Numerics;
using DbpCluster.Emulation.Points;
using DbpCluster.Phy;
using DbpCluster.Phy.Chain;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Precoding;
using DbpCluster.Phy.Scoring;

namespace DbpCluster.Studies;

/// <summary>A receiver's detector alone on one thread, with no links and no decoder, fed with unit Gaussian symbols.</summary>
/// <remarks>A precoder can only be timed and watched here.</remarks>
internal sealed class StandaloneDetector
{
    private readonly Point _point;
    private readonly LaneLayout _layout;
    private readonly InProcessExchange _detector;
    private readonly LaneArray _symbols;
    private readonly ClusterInput[] _inputs;

    /// <param name="point">The system, the receiver and the SNR.</param>
    /// <param name="vectors">How many it detects at once.</param>
    /// <param name="prior">What the detector takes the symbols for. Default: the scenario's constellation.</param>
    /// <param name="carrier">Sees each message.</param>
    /// <param name="isFurtherPass">Whether it detects with feedback, which then says nothing.</param>
    public StandaloneDetector(Point point, int vectors, Prior? prior = null, Carrier? carrier = null, bool isFurtherPass = false)
    {
        (_point, _layout) = (point, point.LayoutOf(vectors));
        var exchange = prior is null
            ? point.ChainOf(isFurtherPass).Exchange
            : point.Receiver.Detector.Create(point.Exchange.Setup.Streams, prior);
        exchange.Prepare();
        _detector = new(exchange, _layout, point.Topology, carrier, point.CreateStore(point.Topology, repeatsBatches: true));
        _detector.Feedback = isFurtherPass ? FeedbackExchange.NewMoments(_layout, exchange.Setup.Streams) : null;
        _symbols = (_detector.Fusion as IPrecoderAtFusion)?.Symbols ?? new(_layout, Field.Complex(exchange.Setup.Streams));
        _inputs = point.Chain.RadioChain.Into(_detector.Clusters, point.Topology);
    }

    /// <summary>Sends a batch of symbols through the channel, and returns them and the fused beliefs about them.</summary>
    public (float[] Symbols, FrameBeliefs Beliefs) Detect(long frame)
    {
        Send(frame);
        var beliefs = new FrameBeliefs(_layout.Vectors, _symbols.Field.Series);
        beliefs.Store(_point.Grid.Elements.AsSpan(0, _layout.Vectors), _detector.Run());
        var symbols = new float[beliefs.WeightedMean.Length];
        _symbols.Read(symbols);
        return (symbols, beliefs);
    }

    /// <summary>Takes a batch through the exchange, for the carrier to see.</summary>
    public void Run()
    {
        Send(0);
        _detector.RunPhases();
    }

    /// <summary>One core's time for a vector, in all clusters and fusion together.</summary>
    /// <remarks>It is that of the fastest batch, since whatever else the machine does can only slow one down.</remarks>
    public double MicrosecondsPerVector(TimeSpan duration)
    {
        const int FewestBatches = 3;
        Run();
        var (start, fastest) = (Stopwatch.GetTimestamp(), long.MaxValue);
        for (var batch = 0; batch < FewestBatches || Stopwatch.GetElapsedTime(start) < duration; batch++)
        {
            var before = Stopwatch.GetTimestamp();
            _detector.RunPhases();
            fastest = Math.Min(fastest, Stopwatch.GetTimestamp() - before);
        }

        return 1e6 * fastest / Stopwatch.Frequency / _layout.Vectors;
    }

    private void Send(long frame)
    {
        var source = CounterRandom.For(_point.Scenario.Seed, frame, Purpose.Bits);
        for (var tile = 0; tile < _layout.Tiles; tile++)
        {
            source.Normals(0, Vector.AsVectorUInt32(new Vector<int>(_layout.VectorsOf(tile))), _symbols.Complexes(tile));
        }

        foreach (var input in _inputs)
        {
            input.Observe(new(frame, FirstVector: 0), _point.Chain.HasAir ? null : _symbols);
        }

        _detector.MoveTo(firstVector: 0, frame);
        _detector.RunPreamble();
    }
}
