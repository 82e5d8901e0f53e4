using System.Numerics;
using DbpCluster.Emulation.Formats;
using DbpCluster.Emulation.Points;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Standard;

namespace DbpCluster.Emulation.Offline;

/// <summary>Runs a receiver that sends PRBs through its first slot, and keeps what reaches fusion.</summary>
internal static class SentSlot
{
    /// <summary>Each antenna's or beam's cluster, and its samples as [symbol of the slot][subcarrier].</summary>
    /// <remarks>Where the links carry no pilot symbols, those are zeros.</remarks>
    public static List<(int Cluster, Vector2[] Samples)> Of(Point point)
    {
        var (grid, split) = (point.Grid, point.Exchange.Setup.Split);
        var clusters = point.Topology.Edges.Select(edge => Enumerable
            .Range(0, point.Receiver.HasBeams ? split.BeamsAt(edge.View) : edge.View.Antennas)
            .Select(_ => new Vector2[NrCarrier.SlotSymbols * grid.Subcarriers]).ToArray()).ToList();
        foreach (var slice in point.Plan.Slices)
        {
            var layout = point.LayoutOf(slice.Vectors);
            var carrier = new FormatCarrier(point.Clusters.Views(point.Scenario.StreamCount), () => point.CreateCodec(layout));
            var exchange = new InProcessExchange(point.Exchange, layout, point.Topology, Cross);
            foreach (var input in point.Chain.RadioChain.Into(exchange.Clusters, point.Topology))
            {
                point.Experiment.Frames.Lend(new(Frame: 0, slice.FirstVector), layout, input.Observe);
            }

            exchange.MoveTo(slice.FirstVector);
            exchange.RunPhases();

            MessageArray[] Cross(int node, Phase phase, MessageArray[] message)
            {
                message = carrier.Carry(node, phase, message);
                if (!phase.IsAhead)
                {
                    Keep(message, grid.Elements.AsSpan(slice.FirstVector, slice.Vectors), clusters[node]);
                }

                return message;
            }
        }

        return [.. clusters.SelectMany((streams, cluster) => streams.Select(samples => (cluster, samples)))];
    }

    private static void Keep(MessageArray[] received, ReadOnlySpan<int> elements, Vector2[][] streams)
    {
        var (data, subcarriers) = (new float[2 * elements.Length], streams[0].Length / NrCarrier.SlotSymbols);
        foreach (var (stream, samples) in streams.Index())
        {
            received[0].ReadSeries(stream, data);
            for (var vector = 0; vector < elements.Length; vector++)
            {
                var (symbol, subcarrier) = Math.DivRem(elements[vector], subcarriers);
                samples[(NrCarrier.DataSymbols[symbol] * subcarriers) + subcarrier] =
                    new(data[vector], data[elements.Length + vector]);
            }

            for (var symbol = 0; received[1] is FrameValues pilots && symbol < NrCarrier.PilotSymbols.Length; symbol++)
            {
                pilots.Complexes.Slice(((stream * NrCarrier.PilotSymbols.Length) + symbol) * subcarriers, subcarriers)
                    .CopyTo(samples.AsSpan(NrCarrier.PilotSymbols[symbol] * subcarriers));
            }
        }
    }
}
