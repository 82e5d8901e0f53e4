using DbpCluster.Emulation.Points;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Theory;
using DbpCluster.Reporting.Formatting;
using DbpCluster.Reporting.Plots;
using MathNet.Numerics.Statistics;
using static DbpCluster.Studies.Paper.PaperScenarios;

namespace DbpCluster.Studies.Paper;

/// <summary>What GMP with a Gaussian prior makes of Gaussian sources.</summary>
/// <param name="SquaredError">The mean of |x̂ − x|².</param>
/// <param name="StatedVariance">The mean of 1/(1 + 1/γ), which is what the detector itself takes that error to be.</param>
internal sealed record SimulatedVariance(Estimate SquaredError, double StatedVariance);

/// <summary>Figure 3: the fused variance over the partition's weights, by equation (23) and simulated.</summary>
internal sealed class VarianceFigure(Effort effort) : IFigure
{
    private const double SnrDb = 0;
    private const int VectorsInAFrame = 256;
    private const int FullFrames = 100;

    // State evolution is then within a millionth of its fixed point.
    private const int SettlingIterations = 10;

    // The first cluster's size runs along the axis. The other two share the rest, the last getting one part in so many.
    private static readonly (string Name, int Parts, int[] Simulated)[] Splits =
    [
        ("ω₂ = ω₃", 2, [10, 20, 30, 40, 50, 60, 70, 80, 90, 100, 110]),
        ("ω₂ = 4ω₃", 5, [5, 15, 25, 35, 45, 55, 65, 75, 85, 95, 105]),
    ];

    public int Number => 3;

    private long Frames => effort.Applied(StopRule.Exactly(FullFrames)).MaxFrames;

    /// <summary>Every vector has a channel of its own, so the vectors' errors are independent.</summary>
    public static SimulatedVariance Simulate(Partition clusters, long frames, CancellationToken stop)
    {
        var scenario = new Scenario { Clusters = clusters }.With(ChannelKeys.Coherence, 1);
        var point = new Point(Experiment.Load(scenario), Named("gmp", "gmp", SettlingIterations), SnrDb);
        var detector = new StandaloneDetector(point, VectorsInAFrame, Prior.Gaussian);
        RunningStatistics errors = new(), stated = new();
        for (long frame = 0; frame < frames; frame++)
        {
            stop.ThrowIfCancellationRequested();
            var (symbols, beliefs) = detector.Detect(frame);
            var squares = symbols.Select(
                (sent, i) => Math.Pow((beliefs.WeightedMean[i] / (1.0 + beliefs.Precision[i / 2])) - sent, 2));
            errors.PushRange(squares.Chunk(2 * Users).Select(vector => vector.Sum() / Users));
            stated.Push(beliefs.Precision.Average(precision => 1 / (1.0 + precision)));
        }

        return new(Estimate.Around(errors.Mean, 1.96 * errors.StandardDeviation / Math.Sqrt(errors.Count)), stated.Mean);
    }

    public async Task<FigureResult> MakeAsync(StudyRunner runner, StudyProgress progress)
    {
        var theory = new StateEvolution(Users, SnrDb);
        var rows = (
            from split in Splits
            from first in Enumerable.Range(1, Antennas - 1)
            let last = (Antennas - first) / split.Parts
            where last * split.Parts == Antennas - first
            let clusters = Partition.Of(Antennas, [first, Antennas - first - last, last])
            select new Row(split.Name, clusters, theory.FusedVariance(clusters.Sizes), split.Simulated.Contains(first))).ToList();

        var (marked, done) = (rows.FindAll(row => row.IsMarked), 0);
        var threads = new ParallelOptions { MaxDegreeOfParallelism = runner.Threads, CancellationToken = runner.Stop };
        await Parallel.ForEachAsync(marked, threads, (row, stop) =>
        {
            row.Simulated = Simulate(row.Clusters, Frames, stop);
            progress($"fig3: Gaussian sources on {row.Clusters}", (double)Interlocked.Increment(ref done) / marked.Count);
            return ValueTask.CompletedTask;
        });

        return new FigureResult(
            Table.Text(rows), Plot(rows, theory.FusedVariance([Antennas])), [PartitionChecks.UniformInTheory()]);
    }

    private static CsvTable<Row> Table => new(
        ("clusters", row => row.Clusters.ToString()),
        ("weight_1", row => row.Weight(0)),
        ("weight_2", row => row.Weight(1)),
        ("weight_3", row => row.Weight(2)),
        ("theory_variance", row => row.Theory),
        ("simulated_variance", row => row.Simulated?.SquaredError.Value),
        ("simulated_low", row => row.Simulated?.SquaredError.Low),
        ("simulated_high", row => row.Simulated?.SquaredError.High),
        ("stated_variance", row => row.Simulated?.StatedVariance));

    private static string Plot(List<Row> rows, double centralized)
    {
        var series = rows.GroupBy(row => row.Split).SelectMany((split, style) => new Series[]
        {
            new($"{split.Key}, theory", [.. split.Select(OnLine)], Trace.Line) { Style = new(style) },
            new($"{split.Key}, simulated", [.. split.Where(row => row.IsMarked).Select(Marker)], Trace.Markers)
            { Style = new(style) },
        });
        var share = new Axis("First cluster's share of the antennas, ω₁") { Min = 0, Max = 1 };
        var panel = new Panel(share, new Axis("Variance of a fused symbol"), [.. series])
        {
            Marks = [Mark.Vertical(1.0 / Clusters, "ω₁ = 1/3"), Mark.Horizontal(centralized, "centralized, theory")],
        };
        var title = $"Fused variance over the partition: N = {Antennas}, K = {Users}, C = {Clusters}, 0 dB";
        return new Chart(title, [panel], PanelWidth: 760, PanelHeight: 420)
        {
            Note = "Lines: equation (23). Markers: the mean squared error of GMP with a Gaussian prior on Gaussian sources, "
                + "with 95% intervals. The theory counts K interferers where a user has K − 1.",
        }.ToSvg();

        static ChartPoint OnLine(Row row) => new(row.Weight(0), row.Theory);

        static ChartPoint Marker(Row row)
        {
            var error = row.Simulated!.SquaredError;
            return new(row.Weight(0), error.Value, error.Low, error.High);
        }
    }

    private sealed record Row(string Split, Partition Clusters, double Theory, bool IsMarked)
    {
        public SimulatedVariance? Simulated { get; set; }

        public double Weight(int cluster) => (double)Clusters.Sizes[cluster] / Antennas;
    }
}
