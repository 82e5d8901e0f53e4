using System.Numerics;
using DbpCluster.Emulation.Points;
using DbpCluster.Emulation.ScenarioFiles;
using DbpCluster.Phy.Channels.Selective;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Radio;
using DbpCluster.Reporting.Formatting;
using static DbpCluster.Reporting.Formatting.Display;

namespace DbpCluster.Benchmarks;

/// <summary>The hot arithmetic of a slot, step by step, beside what the core can do. Each step is timed alone.</summary>
internal static class PeakShares
{
    private const int Antennas = 16, Streams = 16, Clusters = 4, Coherence = 48, Pilots = 48;

    // Each of ep's iterations but the first has a matrix of its own.
    private const int Inversions = 4;

    public static string Measure()
    {
        var experiment = Experiment.Load(ScenarioReader.Parse(
            File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "slot.yaml")), "slot.yaml"));
        var model = (DelayLineChannel)experiment.Scenario.Channel.Create(experiment.ChannelSetup);
        var (antennas, taps) = (new AntennaLanes(0, Antennas), model.TablePowers.Length);
        var (slot, nodes) = (model.CreateSlot(antennas, Streams), SymbolSpan.Cut(model.LargestDoppler, 12)[0].Nodes);
        slot.Draw(seed: 1, frame: 0);
        var elements =
            new ElementChannel(slot, model.LargestDoppler, experiment.Grid, antennas, [.. Enumerable.Repeat(1f, Streams)]);
        var (weights, entries) =
            (Enumerable.Repeat(Vector2.One, 2 * Coherence * Streams).ToArray(), antennas.Registers * Streams);
        LaneBuffer<ComplexLanes> h = Normals(Antennas * Streams), y = Normals(Antennas), gram = new(Streams * Streams);
        var (output, inverse) = (new LaneBuffer<ComplexLanes>(SlotChannel.Strip * entries), new HermitianInverse(Streams));
        var noise = Enumerable.Repeat(RealLanes.One, Streams).ToArray();

        var (table, peak) =
            (new TextTable("<step", "µs per\nvector", "share of\nthe peak"), PeakLoop.MultiplyAddsInAMicrosecond());

        // A call does so many complex multiply-adds in each lane, and a vector takes so many calls in each cluster.
        void Add(string step, double products, double calls, Action call)
        {
            var time = Timing.Microseconds(call, 1);
            table.Add(step, Amount(Clusters * calls * time), $"{100 * 4 * products / time / peak:F0}%");
        }

        Add(
            "summing the taps", nodes.Length * SlotChannel.Strip * entries * taps, 1.0 / Coherence,
            () => Array.ForEach(nodes, node => slot.WriteStrip(0, node, output.Span, entries)));
        Add("Hx", Lanes.Count * Coherence * nodes.Length * entries, 1.0 / Lanes.Count / Coherence, () =>
        {
            using var received = new AntennaMatrices(antennas, columns: 1, Coherence);
            for (var lane = 0; lane < Lanes.Count; lane++)
            {
                elements.Times(experiment.Grid.Elements.AsSpan(0, Coherence), weights, received, lane);
            }
        });
        Add("estimating H", Pilots, (double)entries / Coherence,
            () => output.Span[0] = SharedWeights.Dot(h.Span, weights.AsSpan(0, Pilots)));
        Add("Hᴴy", Antennas * Streams, 1.0 / Lanes.Count, () => LaneMatrix.AdjointTimes(h.Span, y.Span, output.Span[..Streams]));
        Add(
            "HᴴH", Antennas * Streams * (Streams + 1) / 2, 1.0 / Lanes.Count / Coherence,
            () => LaneMatrix.LowerGram(h.Span, Streams, gram.Span));
        Add("ep's factorizations", Math.Pow(Streams, 3) / 3, (double)Inversions / Lanes.Count,
            () => inverse.Factor(gram.Span, noise));
        Add("ep's filtering", Streams * (Streams + 1), (Inversions + 1.0) / Lanes.Count,
            () => inverse.Times(y.Span, output.Span));
        return $"The slot's arithmetic. The core's peak is {Amount(2 * Lanes.Count * peak / 1e3)} GFLOP/s\n{table}";
    }

    private static LaneBuffer<ComplexLanes> Normals(int count)
    {
        var values = new LaneBuffer<ComplexLanes>(count);
        CounterRandom.For(1, 0, Purpose.Channel).Normals(0, Vector<uint>.Indices, values.Span);
        return values;
    }
}
