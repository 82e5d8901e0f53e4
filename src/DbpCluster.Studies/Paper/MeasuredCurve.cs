using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Formatting;

namespace DbpCluster.Studies.Paper;

/// <summary>What one receiver of a scenario measured, by rising SNR.</summary>
internal sealed record MeasuredCurve(Scenario Scenario, Receiver Receiver, IReadOnlyList<PointResult> Points)
{
    // A folder's stored figures are joined into one table, so these must be the same in every release.
    private const string ColumnNames =
        "decoding receiver detector exchange format iterations rounds antennas users clusters modulation code snr_db ebn0_db "
        + "frames bits bit_errors ber ber_low ber_high blocks block_errors bler uncoded_bits uncoded_bit_errors uncoded_ber "
        + "payload_bytes_per_vector wire_bytes_per_vector required_gbit_per_s busiest_link_gbit_per_s clipped_values "
        + "vectors_per_s latency_p50_ms latency_p99_ms seconds calibration degraded_frames stop";

    /// <summary>Null where the curve does not cross the target.</summary>
    public Estimate? SnrAtTarget => Estimate.Of(TargetCrossing.Of(Points, Scenario.Target));

    /// <summary>A row for each point: its scenario's name, and the main columns of a run's results.csv.</summary>
    public static string Csv(IEnumerable<MeasuredCurve> curves)
    {
        var all = new RunTables(Catalogue.BuiltIn, [], CurveAxis.Snr).Results.ToDictionary(column => column.Name);
        Column[] columns = [new("scenario", row => row.Scenario.Name), .. ColumnNames.Split(' ').Select(name => all[name])];
        return CsvTable.Text(
            columns.Select(column => column.Name),
            curves.SelectMany(
                curve => curve.Points, (curve, point) => columns.Select(column => column.Cell(new Row(curve.Scenario, point)))));
    }
}
