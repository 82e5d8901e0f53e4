using Akka.Actor;
using DbpCluster.Emulation.Points;
using DbpCluster.Nodes.Protocol;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Scoring;
using DbpCluster.Reporting.Formatting;
using static DbpCluster.Reporting.Formatting.Display;

namespace DbpCluster.Benchmarks;

/// <summary>Where a vector's time goes: each step on its own, over all three clusters.</summary>
internal static class TimeProfile
{
    public static string Measure()
    {
        var (perUser, perSumNode) = (Steps("per-user"), Steps("per-sn"));
        var table = new TextTable("<step", "per-user\nµs", "per-sn\nµs");
        foreach (var (step, time) in perUser)
        {
            table.Add(step, $"{time:F2}", $"{perSumNode[step]:F2}");
        }

        table.Add("in all", Amount(perUser.Values.Sum()), Amount(perSumNode.Values.Sum()));
        return $"Processor time a vector, in cluster mode\n{table}";
    }

    private static OrderedDictionary<string, double> Steps(string exchange)
    {
        var (frame, scenario) = (Workload.Gmp(), Workload.Gmp().Scenario);
        var format = frame.Point.Experiment.Frames.Format;
        var (sent, beliefs, scorer) =
            (format.CreateFrame(scenario.Seed, 0), new FrameBeliefs(format.Vectors, format.Streams), new FrameScorer(format));
        beliefs.Store(scenario.Grid.Elements.AsSpan(0, frame.Layout.Vectors), frame.Detector.Run());
        var normals = new LaneBuffer<ComplexLanes>(scenario.Antennas * (frame.Layout.Tiles + (frame.Layout.Groups * scenario.Users)));
        var random = frame.PerVector(() => CounterRandom.For(1, 0, Purpose.Noise).Normals(0, default, normals.Span));
        var decoding = Decoders.Ours() * format.Users / format.Vectors;

        // The steps from the detector to fusion work on a slice, which for per-sn is less than a frame.
        var point = new Workload($"exchange: {exchange}").Point;
        var (vectors, clusters) = (point.Plan.Slices[0].Vectors, point.Clusters.Count);
        var slice = new Workload($"exchange: {exchange}", $"frame_symbols: {vectors}");
        var half = (ClusterSide)point.Exchange.CreateClusterSide(slice.Detector.Clusters[0]);
        var codec = point.CreateCodec(slice.Layout);
        var message = half.Work(0, []);
        var payloads = Enumerable.Repeat(codec.Encode(message).OnArrival, clusters).ToArray();
        var fusion = new FusionProcessor(ActiveClusters.Whole(point));
        var atFusion = fusion.NewFrame(0);
        var packet = (int)Math.Min(payloads[0].Bytes.Length, Link.LargestPacket);
        var newFrame = 0;
        var packetsPerVector = (double)clusters * payloads[0].Bytes.Length / packet / vectors;

        return new()
        {
            ["random numbers"] = random,
            ["bits, symbols and channel"] = frame.PerVector(frame.Observe) - random + (clusters * frame.PerVector(
                () => frame.Point.Experiment.Frames.Write(new(++newFrame, 0), frame.Layout, frame.Symbols))),
            ["detector"] = clusters * slice.PerVector(() => half.Work(0, [])),
            ["encoding"] = clusters * slice.PerVector(() => codec.Encode(message)),
            ["serialization"] = Serialization(packet) * packetsPerVector,
            ["a bare Akka.Remote stream"] = BareStream.Measure(packet).Processor * packetsPerVector,
            ["fusion"] = slice.PerVector(() => fusion.Begin(atFusion, 0).Step(payloads)),
            ["demapping and counting"] = frame.PerVector(() => scorer.Score(beliefs, sent)) - decoding,
            ["decoding"] = decoding,
        };
    }

    private static double Serialization(int bytes)
    {
        using var system = ActorSystem.Create("serializer", "akka { loglevel = OFF, stdout-loglevel = OFF }");
        var serializer = new ProtocolSerializer((ExtendedActorSystem)system);
        var packet = new Packet(Session: -1, 1, false, new SlicePayload(1, 0, 0, 0), true, new byte[bytes]);
        return Timing.Microseconds(() => serializer.FromBinary(serializer.ToBinary(packet), typeof(Packet)), 1);
    }
}
