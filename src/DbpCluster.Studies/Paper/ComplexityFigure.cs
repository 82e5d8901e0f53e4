using DbpCluster.Emulation.Points;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy;
using DbpCluster.Phy.Theory;
using DbpCluster.Reporting.Formatting;
using DbpCluster.Reporting.Plots;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearRegression;
using static DbpCluster.Studies.Paper.PaperScenarios;

namespace DbpCluster.Studies.Paper;

/// <summary>Figure 7: Table I against the users, beside the time that each kernel takes on this machine.</summary>
internal sealed class ComplexityFigure(Effort effort) : IFigure
{
    private const int Vectors = 16;

    // A busy spell of the machine then spoils one of a kernel's timings, and not all.
    private const int Passes = 5;

    private static readonly int[] UserCounts = [4, 8, 16, 24, 32, 40, 48, 56, 64];

    public int Number => 7;

    /// <summary>The p of the least-squares line through log cost against log K, so that cost grows as K^p.</summary>
    public static Estimate Exponent(IReadOnlyList<(double Users, double Cost)> costs)
    {
        double[] x = [.. costs.Select(point => Math.Log(point.Users))], y = [.. costs.Select(point => Math.Log(point.Cost))];
        var ((intercept, slope), middle, freedom) = (SimpleRegression.Fit(x, y), x.Average(), x.Length - 2);
        var scatter = x.Zip(y, (across, up) => Math.Pow(up - intercept - (slope * across), 2)).Sum() / freedom;
        var error = Math.Sqrt(scatter / x.Sum(across => Math.Pow(across - middle, 2)));
        return Estimate.Around(slope, StudentT.InvCDF(0, 1, freedom, 0.975) * error);
    }

    public Task<FigureResult> MakeAsync(StudyRunner runner, StudyProgress progress)
    {
        var rows = (
            from receiver in Detectors("gmp", "lama", "mmse", "mrc")
            from users in UserCounts
            select new Row(receiver, users)).ToList();
        for (var step = 0; step < Passes * rows.Count; step++)
        {
            runner.Stop.ThrowIfCancellationRequested();
            var row = rows[step % rows.Count];
            progress($"fig7: timing {row.Receiver.Name} for {row.Users} users", (double)step / (Passes * rows.Count));
            row.Microseconds = Math.Min(row.Microseconds, Time(row));
        }

        var gmp = rows.FindAll(row => row.Receiver.Detector.Name == "gmp");
        Estimate Growth(Func<Row, double> cost) => Exponent([.. gmp.Select(row => ((double)row.Users, cost(row)))]);
        var range = $"from K = {UserCounts[0]} to {UserCounts[^1]}";
        Check[] checks =
        [
            new(Claim.LinearCost, $"Table I: exponent of K, {range}",
                Estimate.Exact(Growth(row => row.Multiplications).Value), ""),
            new(Claim.LinearCost, $"The kernel's time: exponent of K, {range}", Growth(row => row.Microseconds), ""),
        ];
        var table = new CsvTable<Row>(
            ("detector", row => row.Receiver.Detector.Name),
            ("users", row => row.Users),
            ("multiplications", row => row.Multiplications),
            ("microseconds_per_vector", row => Math.Round(row.Microseconds, 4)));
        return Task.FromResult(new FigureResult(table.Text(rows), Plot(rows), checks));
    }

    private static string Plot(List<Row> rows)
    {
        Panel Costs(string title, Axis axis, Func<Row, double> cost) => new(
            new Axis("Users, K") { Min = 0, WholeNumbers = true },
            axis with { Min = 0 },
            [.. rows.GroupBy(row => row.Receiver.Name)
                .Select(own => new Series(own.Key, [.. own.Select(row => new ChartPoint(row.Users, cost(row)))]))])
        { Title = title };

        return new Chart(
            $"Cost per vector against the number of users: N = {Antennas}, C = {Clusters}, QPSK, T = {Iterations}",
            [
                Costs("Table I, by formula", new Axis("Complex multiplications", "millions"), row => row.Multiplications / 1e6),
                Costs("The kernels, measured on one core", new Axis("Time", "µs"), row => row.Microseconds),
            ],
            PanelWidth: 460, PanelHeight: 360)
        {
            Note = "All clusters and fusion together, for a vector with a channel of its own.",
        }.ToSvg();
    }

    // Table I charges each vector with all the work on H, so here no two vectors share one.
    private double Time(Row row)
    {
        var scenario = new Scenario { Users = row.Users, Modulation = Modulation.Qpsk }.With(ChannelKeys.Coherence, 1);
        var detector = new StandaloneDetector(new Point(Experiment.Load(scenario), row.Receiver, snrDb: 0), Vectors);
        return detector.MicrosecondsPerVector(TimeSpan.FromMilliseconds(25 * effort.Share));
    }

    private sealed record Row(Receiver Receiver, int Users)
    {
        public double Microseconds { get; set; } = double.PositiveInfinity;

        public long Multiplications =>
            Complexity.Multiplications(Antennas, Users, Clusters, Modulation.Qpsk, Iterations)[Receiver.Detector.Name];
    }
}
