using DbpCluster.Arrays.Storage;
using DbpCluster.Emulation.Results;
using DbpCluster.Reporting.Plots;

namespace DbpCluster.Reporting.ColumnPlots;

/// <summary>How a column is shown along an axis.</summary>
internal static class ColumnAxes
{
    private const int MostOwnTicks = 12;
    private const double RatioForLog = 16;

    private static readonly Dictionary<string, Axis> Known = new()
    {
        ["snr_db"] = new("SNR", "dB"),
        ["ebn0_db"] = new("Eb/N0", "dB"),
        ["ber"] = ErrorRateChart.BerAxis,
        ["bler"] = ErrorRateChart.BlerAxis,
        ["uncoded_ber"] = new("Uncoded bit error rate") { Log = true },
        ["snr_db_at_target"] = new("SNR at the target", "dB"),
        ["power_dbm"] = new("Power", "dBm"),
        ["power_dbm_at_target"] = new("Power at the target", "dBm"),
        ["se"] = new("Spectral efficiency", "bit/s/Hz"),
        ["se_mean"] = new("Mean spectral efficiency", "bit/s/Hz"),
        ["se_p5"] = new("Rate of the 5% user", "bit/s/Hz"),
        ["bits_per_symbol"] = new("Achievable rate", "bits per symbol"),
        ["bits_per_vector"] = new("Achievable rate", "bits per vector"),
        ["goodput_mbit_per_s"] = new("Goodput", "Mbit/s"),
        ["goodput_bit_per_s_hz"] = new("Goodput", "bit/s/Hz"),
        ["goodput_common_mcs_mbit_per_s"] = new("Goodput, best common MCS", "Mbit/s"),
        ["goodput_per_user_mcs_mbit_per_s"] = new("Goodput, best MCS per user", "Mbit/s"),
        ["mcs"] = new("MCS"),
        ["common_mcs"] = new("Best common MCS") { WholeNumbers = true },
        ["user_speed_kmh"] = new("User's speed", "km/h"),
        ["user_power_db"] = new("User's power", "dB"),
        ["csi_age"] = new("CSI age", "s"),
        ["csi_block"] = new("CSI block", "subcarriers x symbols"),
        ["speed_kmh"] = new("Speed", "km/h"),
        ["payload_bytes_per_vector"] = new("Payload", "bytes per vector"),
        ["wire_bytes_per_vector"] = new("Wire traffic", "bytes per vector"),
        ["required_gbit_per_s"] = new("Interconnect needed", "Gbit/s"),
        ["busiest_link_gbit_per_s"] = new("Busiest link", "Gbit/s"),
        ["vectors_per_s"] = new("Emulator's speed", "vectors/s"),
        ["cluster_count"] = new("Clusters"),
        ["coherence"] = new("Coherence", "vectors"),
    };

    /// <summary>The columns that hold the ends of its 95% interval, if it has one.</summary>
    public static (string Low, string High)? IntervalOf(string column) => column switch
    {
        "ber" or "bler" => ($"{column}_low", $"{column}_high"),
        "snr_db_at_target" => ("snr_db_low", "snr_db_high"),
        "power_dbm_at_target" => ("power_dbm_low", "power_dbm_high"),
        _ => null,
    };

    /// <summary>An axis for these numbers. It is logarithmic where they span a wide range in uneven steps.</summary>
    /// <param name="column">Its name.</param>
    /// <param name="values">Distinct.</param>
    /// <param name="isSetting">Whether the values were chosen, so that a few of them make the best ticks.</param>
    public static Axis ForNumbers(string column, IEnumerable<double> values, bool isSetting)
    {
        var (axis, sorted) = (Named(column), values.Order().ToList());
        var steps = sorted.Zip(sorted.Skip(1), (low, high) => high - low).ToList();
        var isWide = axis.Unit is not ("dB" or "dBm") && sorted is [> 0, _, ..] && sorted[^1] >= RatioForLog * sorted[0]
            && steps.Max() > 2 * steps.Min();
        return axis with
        {
            Log = axis.Log || isWide,

            // Where every error rate is 1, the axis should reach down from there, and not up.
            Including = axis.Log && sorted is ([1] or [0, 1]) ? [0.1] : [],
            WholeNumbers = (isSetting || axis.WholeNumbers) && sorted.TrueForAll(double.IsInteger),
            Ticks = isSetting && sorted.Count <= MostOwnTicks
                ? sorted.ConvertAll(value => new Tick(value, PlotTable.Text(value)))
                : [],
        };
    }

    /// <summary>An axis with these names at 0, 1, 2 and so on.</summary>
    public static Axis ForNames(string column, IEnumerable<string> names) =>
        Named(column) with { IsOfNames = true, Ticks = [.. names.Select((name, place) => new Tick(place, name))] };

    public static Axis Named(string column)
    {
        var name = Coordinates.ShortName(column);
        return Known.GetValueOrDefault(name) ?? new Axis(char.ToUpperInvariant(name[0]) + name[1..].Replace('_', ' '));
    }
}
