using System.Numerics;
using DbpCluster.Arrays;
using DbpCluster.Emulation.Formats;
using DbpCluster.Emulation.Points;
using DbpCluster.Phy;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Library;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Library.ArrayDetection;

namespace DbpCluster.Emulation.Offline;

/// <summary>Detects a user's vectors block by block, and streams the results to a file.</summary>
internal sealed class FileDetection
{
    public const string Mean = "mean";
    public const string Variance = "variance";
    public const string Llr = "llr";
    public const string Bits = "bits";

    private const string Symbols = "symbols";

    private const int ValuesInABlock = 1 << 18;
    private const int MostChannelsInABatch = 256;

    private readonly DetectInput _input;
    private readonly DetectOptions _options;
    private readonly Exchange _exchange;
    private readonly int _block;
    private readonly Pool<Worker> _workers;
    private long _clipped;

    /// <exception cref="BadInputException">The clusters or the detector do not suit the input's size.</exception>
    public FileDetection(DetectInput input, DetectOptions options)
    {
        (_input, _options, Clusters) = (input, options, options.Clusters.On(input.Antennas));
        options.Detector.CheckPartition(Clusters, input.Users);
        _exchange = options.Detector.Create(
            input.Users, Prior.For(options.Constellation), options.Format.RelativeError, options.WaitSeconds);
        var entries = input.Antennas * input.Users;
        var coherence = CoherenceFor(entries, input.Vectors, input.IsSteady);
        var (unit, perVector) = (MostLanes * coherence, (entries / coherence) + input.Antennas + (8 * input.Users));
        var fitting = MostLanes * Math.Max(1, ValuesInABlock / perVector / unit);

        // A format and a plug-in see a whole batch, so then its size must not depend on the processor.
        var channels = options.Format == NumberFormat.F32 && !_exchange.IsOpenEnded
            ? Lanes.Count
            : Math.Min(Math.Min(fitting, MostChannelsInABatch), ((input.Vectors - 1) / coherence) + 1);
        var layout = new LaneLayout(channels * coherence, coherence);
        _block = fitting / channels * layout.Vectors;
        _workers = new(_ => new Worker(
            new ArrayDetection(_exchange, Clusters, options.Shape, layout, CarrierOf(layout)),
            new Complex[entries * (input.HasOneChannel ? 1 : Math.Min(_block, input.Vectors))],
            new Complex[input.Antennas * _block],
            new DetectionResult(_block, input.Users, options.Constellation.BitsPerSymbol)));
    }

    public Partition Clusters { get; }

    /// <summary>Once it is written: sentences on what makes the results doubtful. The file holds them too.</summary>
    public IReadOnlyList<string> Warnings { get; private set; } = [];

    /// <remarks>
    /// The beliefs go out in double precision. The detector's own single-precision 1/γ and z/γ then follow from them to the
    /// bit, so scoring the file counts exactly what a run counts.
    /// </remarks>
    public void Write(OutputFile output, Job job)
    {
        int vectors = _input.Vectors, users = _input.Users, bits = _options.Constellation.BitsPerSymbol;
        OutputArray[] arrays =
        [
            new(Mean, OutputType.Complex128, vectors, users), new(Variance, OutputType.Float64, vectors, users),
            new(Symbols, OutputType.Complex64, vectors, users),
            new(Llr, OutputType.Float32, vectors, users, bits), new(Bits, OutputType.UInt8, vectors, users, bits),
        ];
        _exchange.Prepare();
        output.Write(arrays, writer =>
        {
            var (blocks, checks) = (((vectors - 1) / _block) + 1, new DetectionChecks(_input));
            foreach (var (block, worker) in job.Map(Enumerable.Range(0, blocks), Detect).Index())
            {
                var (result, beliefs) = (worker.Result, VectorsIn(block) * _input.Users);
                writer.Append(Mean, Flat<Complex>(result.Mean)[..beliefs]);
                writer.Append(Variance, Flat<double>(result.Variance)[..beliefs]);
                writer.Append(Symbols, Flat<Complex>(result.Symbols)[..beliefs]);
                writer.Append(Llr, Flat<double>(result.Llr)[..(beliefs * bits)]);
                writer.Append(Bits, Flat<byte>(result.Bits)[..(beliefs * bits)]);
                checks.Add(result, block * _block, VectorsIn(block));
                _workers.Return(0, worker);
                job.Progress((block + 1.0) / blocks);
            }

            var clipping = $"{_clipped:N0} {(_clipped == 1 ? "value" : "values")} clipped in the format {_options.Format}. "
                + "A wider format holds more.";
            Warnings = [.. checks.Warnings(_options.Detector), .. _clipped > 0 ? new[] { clipping } : []];
            if (Warnings.Count > 0)
            {
                writer.AddText("warnings", string.Join('\n', Warnings));
            }
        });
    }

    private Carrier? CarrierOf(LaneLayout layout) => _options.Format == NumberFormat.F32 ? null : new FormatCarrier(
        Clusters.Views(_input.Users), () => new(_options.Format, layout), clipped =>
            Interlocked.Add(ref _clipped, clipped)).Carry;

    private int VectorsIn(int block) => Math.Min(_block, _input.Vectors - (block * _block));

    private Worker Detect(int block)
    {
        var (worker, first, count) = (_workers.Rent(0), block * _block, VectorsIn(block));
        var h = worker.H.AsSpan(0, _input.Antennas * _input.Users * (_input.HasOneChannel ? 1 : count));
        var y = worker.Y.AsSpan(0, _input.Antennas * count);
        _input.CopyChannels(first, h);
        _input.CopySamples(first, y);
        worker.Detection.Run(h, y, [.. Enumerable.Range(first, count).Select(_input.NoiseOf)], worker.Result, first);
        return worker;
    }

    private sealed record Worker(ArrayDetection Detection, Complex[] H, Complex[] Y, DetectionResult Result);
}
