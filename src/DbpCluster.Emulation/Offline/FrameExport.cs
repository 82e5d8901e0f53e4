using System.Numerics;
using DbpCluster.Arrays;
using DbpCluster.Arrays.Files;
using DbpCluster.Emulation.Points;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy;
using DbpCluster.Phy.Chain;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.FrontEnd;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Standard;
using static DbpCluster.Emulation.Offline.DetectInput;

namespace DbpCluster.Emulation.Offline;

/// <summary>Writes the very frames that a run's receivers see, for a detector written elsewhere.</summary>
/// <remarks>
/// Vectors go by SNR point, then by frame, and within a slot by subcarriers first, as a codeword fills it.
/// H is what the clusters know: with pilots, the estimate. Behind a front end, each of the scenario's clusters has whitened its
/// rows of H and y.
/// </remarks>
internal static class FrameExport
{
    public const string ScenarioName = "scenario";
    public const string SentName = "x";

    private const string FrameName = "frame";
    private const string InformationName = "info_bits";
    private const string SubcarrierName = "subcarrier";
    private const string SymbolName = "symbol";

    // What H may take unless the user asks for an exact number of frames.
    private const long UnaskedBytes = 250_000_000;

    /// <summary>The scenario with a stop rule that ends within the frames to export.</summary>
    /// <remarks>An exact number of frames is never lowered.</remarks>
    public static Scenario Bounded(Scenario scenario)
    {
        if (scenario.IsDownlink)
        {
            throw new BadInputException(
                "dbp frames cannot take direction: downlink, since what the users hear depends on the precoder. "
                + "It exports only an uplink's frames.");
        }

        var axis = scenario.Axis;
        RequireListedSnrs(scenario);

        var perFrame = 2.0 * sizeof(float) * scenario.Antennas * scenario.StreamCount * scenario.FrameSymbols
            * scenario.SnrDb.Count;
        var stop = scenario.Stop;
        var frames = stop.MinFrames == stop.MaxFrames
            ? stop.MaxFrames
            : Math.Clamp((long)(UnaskedBytes / perFrame), 1, stop.MaxFrames);
        if (frames * perFrame > Limits.ArrayBytes)
        {
            var most = (long)(Limits.ArrayBytes / perFrame);
            throw new BadInputException(
                $"With {frames} frames a point, H would take {Wording.Bytes(frames * perFrame)}, but the limit for an array is "
                + $"{Wording.Bytes(Limits.ArrayBytes)}. "
                + (most > 0 ? $"Give --frames {most} or fewer"
                    : scenario.HasCarrier ? "Lower carrier.prbs" : "Lower frame_symbols")
                + (scenario.SnrDb.Count > 1 ? $", or export one {axis.Name} at a time with --set {axis.Key.Name}=VALUE." : "."));
        }

        return scenario with { Stop = stop with { MaxFrames = frames, MinFrames = Math.Min(stop.MinFrames, frames) } };
    }

    public static void RequireListedSnrs(Scenario scenario)
    {
        if (scenario is { FindsItsSnrs: true, Axis: var axis })
        {
            throw new BadInputException(
                $"dbp frames cannot take {axis.Key.Name}: auto, since those {axis.Name}s follow from a receiver's errors. "
                + $"List them, as in --set '{axis.Key.Name}=[0,2,4]'.");
        }
    }

    public static long VectorsOf(Scenario scenario) => scenario.SnrDb.Count * scenario.Stop.MaxFrames * scenario.FrameSymbols;

    /// <summary>Writes the stop rule's most frames at each SNR point.</summary>
    public static void Write(Experiment experiment, OutputFile output, Job job)
    {
        var scenario = experiment.Scenario;
        long vectors = VectorsOf(scenario), antennas = scenario.Antennas, streams = scenario.StreamCount, done = 0;
        OutputArray[] arrays =
        [
            new(ChannelName, OutputType.Complex64, vectors, antennas, streams),
            new(SamplesName, OutputType.Complex64, vectors, antennas),
            new(NoiseName, OutputType.Float64, vectors), new(SentName, OutputType.Complex64, vectors, streams),
            new(FileDetection.Bits, OutputType.UInt8, vectors, streams, scenario.Constellation.BitsPerSymbol),
            new(scenario.Axis.Key.Name, OutputType.Float64, vectors), new(FrameName, OutputType.Int64, vectors),
            new(InformationName, OutputType.UInt8, vectors / scenario.FrameSymbols, scenario.Users,
                experiment.Frames.Format.BlockBits),
            .. (scenario.HasCarrier ? [SubcarrierName, SymbolName] : Array.Empty<string>())
                .Select(name => new OutputArray(name, OutputType.Int64, vectors)),
        ];
        output.Write(arrays, writer =>
        {
            writer.AddText(ScenarioName, ScenarioWriter.Write(scenario));
            // Each cluster has a front end of its own, with the first receiver's covariance as far as it can have that alone.
            var directions = scenario.DirectionsOf(scenario.Receivers[0]);
            var receiver = new Scenario().Receivers[0].With(FrontEndKeys.Directions, directions)
                .With(FrontEndKeys.Covariance, directions is null ? Covariance.Known : Covariance.Local);
            foreach (var point in scenario.SnrDb.Select(snr => new Point(experiment, receiver, snr)))
            {
                var views = new Pool<ArrayView>(size => new(point, point.LayoutOf(size)));
                var slices = Enumerable.Range(0, (int)scenario.Stop.MaxFrames)
                    .SelectMany(_ => point.Plan.Slices, (frame, slice) => (frame, slice));
                var frames = new FrameWriter(writer, point);
                foreach (var seen in job.Map(slices, item => Observe(views, item.frame, item.slice)))
                {
                    frames.Add(seen);
                    job.Progress((double)(done += seen.Slice.Vectors) / vectors);
                }
            }
        });
    }

    private static SeenSlice Observe(Pool<ArrayView> views, int frame, Slice slice)
    {
        var view = views.Rent(slice.Vectors);
        var cluster = view.Observe(new(frame, slice.FirstVector));
        var seen = new SeenSlice(
            frame, slice, new float[2 * cluster.Layout.Blocks * cluster.Antennas * cluster.Streams],
            new float[2 * slice.Vectors * cluster.Antennas]);
        cluster.Channel.Read(seen.Channels);
        cluster.Received.Read(seen.Samples);
        views.Return(slice.Vectors, view);
        return seen;
    }

    /// <summary>What all clusters see, one above the other.</summary>
    private sealed class ArrayView(Point point, LaneLayout layout)
    {
        private readonly LaneArray _symbols = new(layout, Field.Complex(point.Exchange.Setup.Streams));
        private readonly Observation _whole = new(layout, point.Clusters.Antennas, point.Exchange.Setup.Streams);

        private readonly (int FirstAntenna, Observation Seen, ClusterInput Input)[] _clusters =
        [
            .. from edge in point.Topology.Edges
               let seen = Observation.At(point.Topology, edge.Cluster, layout)
               select (edge.View.FirstAntenna, seen, point.Chain.RadioChain.Into(seen, edge.View.FirstAntenna)),
        ];

        public Observation Observe(BatchPlace place)
        {
            point.Experiment.Frames.Write(place, layout, _symbols);
            foreach (var (firstAntenna, seen, input) in _clusters)
            {
                input.Observe(place, _symbols);
                _whole.Take(firstAntenna, seen.Received, seen.Channel);
            }

            return _whole;
        }
    }

    /// <summary>H as [block][antenna][stream][re, im], and y as [vector][antenna][re, im].</summary>
    private sealed record SeenSlice(int Frame, Slice Slice, float[] Channels, float[] Samples);

    /// <summary>
    /// Takes slices in the order of the work, and writes each vector once those before it in the codeword have come.
    /// </summary>
    private sealed class FrameWriter(ArrayWriter writer, Point point)
    {
        private readonly (SeenSlice? Seen, int Vector)[] _waiting = new (SeenSlice?, int)[point.Grid.Vectors];
        private readonly Constellation _constellation = point.Scenario.Constellation;
        private readonly (int Antennas, int Streams, bool IsSlot) _system =
            (point.Scenario.Antennas, point.Scenario.StreamCount, point.Scenario.HasCarrier);

        private readonly string _axisName = point.Scenario.Axis.Key.Name;
        private int _next;

        public void Add(SeenSlice seen)
        {
            var sent = point.Experiment.Frames[seen.Frame];
            if (seen.Slice.FirstVector == 0)
            {
                writer.Append(InformationName, sent.Bits);
                _next = 0;
            }

            for (var vector = 0; vector < seen.Slice.Vectors; vector++)
            {
                _waiting[point.Grid.Elements[seen.Slice.FirstVector + vector]] = (seen, vector);
            }

            for (; _next < _waiting.Length && _waiting[_next] is ({ } slice, var vector); _waiting[_next++] = default)
            {
                Write(slice, vector, sent.Labels.AsSpan(_next * _system.Streams, _system.Streams));
            }
        }

        private void Write(SeenSlice seen, int vector, ReadOnlySpan<byte> labels)
        {
            var (width, matrix) = (_constellation.BitsPerSymbol, 2 * _system.Antennas * labels.Length);
            var (symbols, bits) = (new Complex[labels.Length], new byte[labels.Length * width]);
            for (var stream = 0; stream < labels.Length; stream++)
            {
                symbols[stream] = _constellation.Points[labels[stream]];
                for (var bit = 0; bit < width; bit++)
                {
                    bits[(stream * width) + bit] = (byte)((labels[stream] >> (width - 1 - bit)) & 1);
                }
            }

            writer.Append(SamplesName, seen.Samples.AsSpan(2 * vector * _system.Antennas, 2 * _system.Antennas));
            writer.Append(ChannelName, seen.Channels.AsSpan(vector / point.Grid.Coherence * matrix, matrix));
            writer.Append(NoiseName, [(double)point.Chain.RadioChain.NoiseVariance]);
            writer.Append(SentName, symbols);
            writer.Append(FileDetection.Bits, bits);
            writer.Append(_axisName, [point.SnrDb]);
            writer.Append(FrameName, [(long)seen.Frame]);
            if (_system.IsSlot)
            {
                writer.Append(SubcarrierName, [(long)(_next % point.Grid.Subcarriers)]);
                writer.Append(SymbolName, [(long)NrCarrier.DataSymbols[_next / point.Grid.Subcarriers]]);
            }
        }
    }
}
