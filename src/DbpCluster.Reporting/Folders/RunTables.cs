using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Statistics;
using DbpCluster.Reporting.Tables;

namespace DbpCluster.Reporting.Folders;

/// <summary>The columns of results.csv, summary.csv and users.csv.</summary>
internal static class RunTables
{
    public static CsvTable<Row> Results { get; } = new(
    [
        .. Setup<Row>(row => row),
        ("snr_db", row => row.Point.SnrDb),
        ("ebn0_db", row => Rounded(row.Scenario.EbN0Db(row.Point.SnrDb))),
        ("frames", row => row.Counts.Frames),
        ("bits", row => row.Counts.Bits),
        ("bit_errors", row => row.Counts.BitErrors),
        ("ber", row => row.Counts.Ber),
        ("ber_low", row => row.Point.Interval.Low),
        ("ber_high", row => row.Point.Interval.High),
        ("blocks", row => row.Counts.Blocks),
        ("block_errors", row => row.Counts.BlockErrors),
        ("bler", row => row.Counts.Bler),
        ("uncoded_bits", row => row.Counts.UncodedBits),
        ("uncoded_bit_errors", row => row.Counts.UncodedBitErrors),
        ("uncoded_ber", row => row.Counts.UncodedBer),
        .. Bandwidth<Row>(row => row),
        ("vectors_per_s", row => Rounded(row.IsExternal ? null : row.Point.VectorsPerSecond)),
        ("latency_p50_ms", row => Rounded(row.Point.LatencyP50Ms)),
        ("latency_p99_ms", row => Rounded(row.Point.LatencyP99Ms)),
        ("seconds", row => Rounded(row.Point.Seconds)),
        ("calibration", row => Rounded(row.Counts.Calibration)),
        ("degraded_frames", row => row.Counts.DegradedFrames),
        ("stop", row => FolderJson.NameOf(row.Point.Stop)),
    ]);

    public static CsvTable<ReceiverSummary> Summary { get; } = new(
    [
        .. Setup<ReceiverSummary>(RowOf),
        ("target_ber", summary => summary.Scenario.TargetBer),
        ("snr_db_at_target", summary => Rounded(summary.SnrAtTarget?.SnrDb)),
        ("snr_db_low", summary => Rounded(summary.SnrAtTarget?.Low)),
        ("snr_db_high", summary => Rounded(summary.SnrAtTarget?.High)),
        .. Bandwidth<ReceiverSummary>(RowOf),
        ("points", summary => summary.Points.Count),
        ("degraded_frames", summary => summary.DegradedFrames),
    ]);

    public static CsvTable<(PointResult Point, int User)> Users { get; } = new(
        ("receiver", row => row.Point.Receiver),
        ("snr_db", row => row.Point.SnrDb),
        ("user", row => row.User),
        ("bits", row => BitsPerUser(row.Point)),
        ("bit_errors", row => row.Point.Counts.UserBitErrors[row.User]),
        ("ber", row => (double)row.Point.Counts.UserBitErrors[row.User] / BitsPerUser(row.Point)));

    public static IEnumerable<(PointResult, int)> UsersOf(PointResult point) =>
        point.Counts.UserBitErrors.Select((_, user) => (point, user));

    private static (string, Func<T, object?>)[] Setup<T>(Func<T, Row> rowOf) => Through(
        rowOf,
        ("receiver", row => row.Point.Receiver),
        ("detector", row => row.Emulated?.Detector.Name ?? "external"),
        ("exchange", row => row.Emulated?.Detector.Exchange),
        ("format", row => row.Emulated?.Format.Name),
        ("iterations", row => row.Emulated?.Detector.Options.Iterations),
        ("rounds", row => row.Emulated?.Detector.Options.Rounds),
        ("antennas", row => row.Scenario.Antennas),
        ("users", row => row.Scenario.Users),
        ("clusters", row => (row.Emulated?.Clusters ?? row.Scenario.Clusters).ToString()),
        ("modulation", row => row.Scenario.Constellation.Name),
        ("code", row => FolderJson.NameOf(row.Scenario.Code)));

    private static (string, Func<T, object?>)[] Bandwidth<T>(Func<T, Row> rowOf) => Through(
        rowOf,
        ("payload_bytes_per_vector", row => Rounded(row.Point.PayloadBytesPerVector)),
        ("wire_bytes_per_vector", row => Rounded(row.Point.WireBytesPerVector)),
        ("required_gbit_per_s", row => row.GbitPerSecond(row.Point.PayloadBytesPerVector)),
        ("busiest_link_gbit_per_s", row => row.GbitPerSecond(row.Point.BusiestBytesPerVector)),
        ("clipped_values", row => row.IsExternal ? null : row.Point.ClippedValues));

    private static (string, Func<T, object?>)[] Through<T>(
        Func<T, Row> rowOf, params (string Heading, Func<Row, object?> Cell)[] columns) =>
        Array.ConvertAll(columns, column => (column.Heading, (Func<T, object?>)(item => column.Cell(rowOf(item)))));

    private static Row RowOf(ReceiverSummary summary) => new(summary.Scenario, summary.Traffic);

    private static long BitsPerUser(PointResult point) => point.Counts.Bits / point.Counts.UserBitErrors.Count;

    // Nine digits: all that was measured, without the tail of binary rounding.
    private static double? Rounded(double? value) =>
        value is { } number
            ? double.Parse(FormattableString.Invariant($"{number:G9}"), System.Globalization.CultureInfo.InvariantCulture)
            : null;

    /// <summary>A row of results.csv.</summary>
    internal sealed record Row(Scenario Scenario, PointResult Point)
    {
        public ErrorCounts Counts => Point.Counts;

        public bool IsExternal => Point.Links.Count == 0;

        public Receiver? Emulated => IsExternal ? null : Scenario.ReceiverNamed(Point.Receiver);

        public double? GbitPerSecond(double? bytesPerVector) =>
            bytesPerVector is { } bytes ? Rounded(Scenario.GbitPerSecond(bytes)) : null;
    }
}
