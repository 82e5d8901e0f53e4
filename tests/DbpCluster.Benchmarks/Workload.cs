using DbpCluster.Emulation.Points;
using DbpCluster.Emulation.ScenarioFiles;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy.Chain;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;
using DbpCluster.Plain;

namespace DbpCluster.Benchmarks;

/// <summary>One frame of the paper's system at 0 dB, with whatever keys are changed, loaded into a detector.</summary>
internal sealed class Workload
{
    private readonly ClusterInput[] _inputs;

    public Workload(string receiver, string otherKeys = "", int? vectors = null)
    {
        var experiment = Experiment.Load(ScenarioReader.Parse($"receivers: [{{{receiver}}}]\n{otherKeys}", "benchmark"));
        var scenario = experiment.Scenario;
        Point = new Point(experiment, scenario.Receivers[0], scenario.IsNetwork ? scenario.SnrDb[0] : 0);
        Layout = Point.LayoutOf(vectors ?? Scenario.FrameSymbols);
        Detector = new(Point.Exchange, Layout, Point.Topology, frames: Point.CreateStore(Point.Topology, repeatsBatches: true));
        Symbols = new LaneArray(Layout, Field.Complex(Scenario.Users));
        experiment.Frames.Write(default, Layout, Symbols);
        _inputs = Point.Chain.RadioChain.Into(Detector.Clusters, Point.Topology);
        Observe();
    }

    public Point Point { get; }

    public Scenario Scenario => Point.Scenario;

    public LaneLayout Layout { get; }

    public LaneArray Symbols { get; }

    public InProcessExchange Detector { get; }

    public static Workload Gmp(string otherKeys = "") => new("detector: gmp, exchange: per-user", otherKeys);

    public void Observe() => Array.ForEach(_inputs, input => input.Observe(default, Symbols));

    /// <summary>Microseconds per vector, for a call that handles the whole frame.</summary>
    public double PerVector(Action call) => Timing.Microseconds(call, Layout.Vectors);

    /// <summary>Microseconds per vector in all clusters' kernels and the fusion rule.</summary>
    public double Kernel() => PerVector(() => Detector.Run());

    /// <summary>Microseconds that the plain version of GMP takes for the frame's first vector, in all clusters.</summary>
    public double PlainGmpKernel()
    {
        var clusters = Detector.Clusters.Select(cluster =>
        {
            var h = new Complex[cluster.Antennas, cluster.Streams];
            for (var entry = 0; entry < h.Length; entry++)
            {
                h[entry / cluster.Streams, entry % cluster.Streams] = FirstLane(cluster.Channel.Complexes(0)[entry]);
            }

            return (h, y: Array.ConvertAll(cluster.Received.Complexes(0).ToArray(), FirstLane));
        }).ToList();
        var (noise, points, iterations) =
            (Point.Chain.RadioChain.NoiseVariance, Scenario.Constellation.Points, Point.Exchange.Setup.Iterations);
        return Timing.Microseconds(() => clusters.ForEach(part => PlainGmp.Detect(part.h, part.y, noise, points, iterations)), 1);
    }

    private static Complex FirstLane(ComplexLanes value) => new(value.Re[0], value.Im[0]);
}
