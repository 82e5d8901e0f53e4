using System.Numerics;
using DbpCluster.Arrays;
using DbpCluster.Arrays.Storage;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Stages;
using DbpCluster.Phy;
using static DbpCluster.Emulation.Offline.DetectInput;

namespace DbpCluster.Emulation.Offline;

/// <summary>Writes the very frames that a run's receivers see, for a detector written elsewhere.</summary>
/// <remarks>Vectors go by SNR point, then by frame. H is what the clusters know: with pilots, the estimate.</remarks>
internal static class FrameExport
{
    public const string ScenarioName = "scenario";
    public const string SentName = "x";

    private const string SnrName = "snr_db";
    private const string FrameName = "frame";

    // What H may take unless the user asks for an exact number of frames.
    private const long UnaskedBytes = 250_000_000;

    /// <summary>The scenario with a stop rule that ends within the frames to export.</summary>
    /// <remarks>An exact number of frames is never lowered.</remarks>
    public static Scenario Bounded(Scenario scenario)
    {
        if (scenario.FindsItsSnrs)
        {
            throw new BadInputException(
                "dbp frames cannot take snr_db: auto, since those SNRs follow from a receiver's errors. "
                + "List them, as in --set 'snr_db=[0,2,4]'.");
        }

        var perFrame = 2.0 * sizeof(float) * scenario.Antennas * scenario.Users * scenario.FrameSymbols * scenario.SnrDb.Count;
        var stop = scenario.Stop;
        var frames = stop.MinFrames == stop.MaxFrames
            ? stop.MaxFrames
            : Math.Clamp((long)(UnaskedBytes / perFrame), 1, stop.MaxFrames);
        if (frames * perFrame > Limits.ArrayBytes)
        {
            var most = (long)(Limits.ArrayBytes / perFrame);
            throw new BadInputException(
                $"With {frames} frames a point, H would take {Wording.Bytes(frames * perFrame)}, but the limit for an array is "
                + $"{Wording.Bytes(Limits.ArrayBytes)}. {(most > 0 ? $"Give --frames {most} or fewer" : "Lower frame_symbols")}"
                + (scenario.SnrDb.Count > 1 ? ", or export one SNR at a time with --set snr_db=VALUE." : "."));
        }

        return scenario with { Stop = stop with { MaxFrames = frames, MinFrames = Math.Min(stop.MinFrames, frames) } };
    }

    public static long VectorsOf(Scenario scenario) => scenario.SnrDb.Count * scenario.Stop.MaxFrames * scenario.FrameSymbols;

    /// <summary>Writes the stop rule's most frames at each SNR point.</summary>
    public static void Write(Experiment experiment, OutputFile output, Job job)
    {
        var scenario = experiment.Scenario;
        long vectors = VectorsOf(scenario), antennas = scenario.Antennas, users = scenario.Users, done = 0;
        OutputArray[] arrays =
        [
            new(ChannelName, OutputType.Complex64, vectors, antennas, users),
            new(SamplesName, OutputType.Complex64, vectors, antennas),
            new(NoiseName, OutputType.Float64, vectors), new(SentName, OutputType.Complex64, vectors, users),
            new(FileDetection.Bits, OutputType.UInt8, vectors, users, scenario.Constellation.BitsPerSymbol),
            new(SnrName, OutputType.Float64, vectors), new(FrameName, OutputType.Int64, vectors),
        ];
        output.Write(arrays, writer =>
        {
            writer.AddText(ScenarioName, ScenarioWriter.Write(scenario));
            foreach (var point in scenario.SnrDb.Select(snr => new Point(experiment, scenario.Receivers[0], snr)))
            {
                var views = new Pool<ClusterView>(
                    size => new(experiment.Frames, point.Uplink, point.LayoutOf(size), 0, scenario.Antennas));
                var slices = Enumerable.Range(0, (int)scenario.Stop.MaxFrames)
                    .SelectMany(_ => point.Plan.Slices, (frame, slice) => (frame, slice));
                foreach (var seen in job.Map(slices, item => Observe(views, item.frame, item.slice)))
                {
                    Append(writer, point, seen);
                    job.Progress((double)(done += seen.Slice.Vectors) / vectors);
                }
            }
        });
    }

    private static SeenSlice Observe(Pool<ClusterView> views, int frame, Slice slice)
    {
        var view = views.Rent(slice.Vectors);
        view.Observe(frame, slice.FirstVector);
        var cluster = view.Observation;
        var seen = new SeenSlice(
            frame, slice, new float[2 * cluster.Layout.Blocks * cluster.Antennas * cluster.Users],
            new float[2 * slice.Vectors * cluster.Antennas]);
        cluster.Channel.Read(seen.Channels);
        cluster.Received.Read(seen.Samples);
        views.Return(slice.Vectors, view);
        return seen;
    }

    private static void Append(ArrayWriter writer, Point point, SeenSlice seen)
    {
        var (scenario, labels) = (point.Scenario, point.Experiment.Frames[seen.Frame].Labels);
        var (users, width, matrix) = (scenario.Users, scenario.Constellation.BitsPerSymbol, 2 * scenario.Antennas * scenario.Users);
        var (symbols, bits) = (new Complex[users], new byte[users * width]);
        writer.AppendPairs(SamplesName, seen.Samples);
        for (var vector = 0; vector < seen.Slice.Vectors; vector++)
        {
            for (var user = 0; user < users; user++)
            {
                var label = labels[((seen.Slice.FirstVector + vector) * users) + user];
                symbols[user] = scenario.Constellation.Points[label];
                for (var bit = 0; bit < width; bit++)
                {
                    bits[(user * width) + bit] = (byte)((label >> (width - 1 - bit)) & 1);
                }
            }

            writer.AppendPairs(ChannelName, seen.Channels.AsSpan(vector / scenario.Coherence * matrix, matrix));
            writer.Append(NoiseName, [(double)point.Uplink.NoiseVariance]);
            writer.Append(SentName, symbols);
            writer.Append(FileDetection.Bits, bits);
            writer.Append(SnrName, [point.SnrDb]);
            writer.Append(FrameName, [(long)seen.Frame]);
        }
    }

    /// <summary>H as [block][antenna][user][re, im], and y as [vector][antenna][re, im].</summary>
    private sealed record SeenSlice(int Frame, Slice Slice, float[] Channels, float[] Samples);
}
