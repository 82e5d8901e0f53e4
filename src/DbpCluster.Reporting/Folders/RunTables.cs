using System.Globalization;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.ScenarioFiles;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Sweeps;

namespace DbpCluster.Reporting.Folders;

/// <summary>The columns of results.csv, summary.csv and users.csv.</summary>
/// <remarks>
/// Programs may read a column by its place, so a released column never moves. The column of a key that these lists do not name
/// goes behind those that they do, and the swept keys come last.
/// </remarks>
internal sealed class RunTables
{
    private const string FirstSettings =
        "receiver detector exchange format iterations rounds antennas users clusters modulation code";

    private const string LaterSettings =
        "cluster_count channel coherence csi decoding seed damping transform penalty frame_symbols "
        + "channel_power_spread_db channel_rho channel_k_factor_db channel_path channel_variable channel_axes channel_normalize "
        + "channel_sha256 link_rate link_delay on_loss symbol_rate topology fan_in budget_link budget_fusion_link "
        + "budget_overhead budget_hop_delay budget_latency budget_antennas_per_cluster";

    private const string LastSettings =
        "options mcs mcs_table decoder_iterations carrier_bandwidth carrier_spacing carrier_frequency carrier_prbs "
        + "carrier_csi_block channel_profile channel_delay_spread channel_speed_kmh channel_sector";

    private const string RadioSettings = "direction interference_count interference_inr_db adc_bits whiten";

    private static readonly Column SnrDb = new("snr_db", row => row.Point.SnrDb);
    private static readonly Column PointNumber = new("point", row => row.Point.Id);

    private static readonly Column[] Bandwidth =
    [
        new("payload_bytes_per_vector", row => Rounded(row.Point.PayloadBytesPerVector)) { IsOfLinks = true },
        new("wire_bytes_per_vector", row => Rounded(row.Point.WireBytesPerVector)) { IsOfLinks = true },
        new("required_gbit_per_s", row => GbitPerSecond(row, row.Point.PayloadBytesPerVector)) { IsOfLinks = true },
        new("busiest_link_gbit_per_s", row => GbitPerSecond(row, row.Point.BusiestBytesPerVector)) { IsOfLinks = true },
        new("clipped_values", row => row.IsExternal ? null : row.Point.ClippedValues),
    ];

    private static readonly Column[] OfShape =
    [
        new("hops", row => row.Shape?.Hops(row.Clusters.Count)),
        new("fusion_gbit_per_s", row => Rounded(row.Budget?.FusionGbitPerS)) { IsOfLinks = true },
        new("modelled_latency_us", row => Rounded(row.Budget?.ModelledLatencyUs)) { IsOfLinks = true },
        new("fits", row => row.Budget?.Verdict),
    ];

    private static readonly Column[] OfPoint =
    [
        SnrDb,
        new("ebn0_db", row => Rounded(row.Scenario.EbN0Db(row.Point.SnrDb))),
        new("frames", row => row.Counts.Frames),
        new("bits", row => row.Counts.Bits),
        new("bit_errors", row => row.Counts.BitErrors),
        new("ber", row => row.Counts.Ber),
        new("ber_low", row => row.Point.Interval.Low),
        new("ber_high", row => row.Point.Interval.High),
        new("blocks", row => row.Counts.Blocks),
        new("block_errors", row => row.Counts.BlockErrors),
        new("bler", row => row.Counts.Bler),
        new("uncoded_bits", row => row.Counts.UncodedBits),
        new("uncoded_bit_errors", row => row.Counts.UncodedBitErrors),
        new("uncoded_ber", row => row.Counts.UncodedBer),
        .. Bandwidth,
        new("vectors_per_s", row => Rounded(row.IsExternal ? null : row.Point.VectorsPerSecond)),
        new("latency_p50_ms", row => Rounded(row.Point.LatencyP50Ms)),
        new("latency_p99_ms", row => Rounded(row.Point.LatencyP99Ms)),
        new("seconds", row => Rounded(row.Point.Seconds)),
        new("calibration", row => Rounded(row.Counts.Calibration)),
        new("degraded_frames", row => row.Counts.DegradedFrames),
        new("stop", row => FolderJson.NameOf(row.Point.Stop)),
        PointNumber,
        new("bler_low", row => row.Point.BlockInterval.Low),
        new("bler_high", row => row.Point.BlockInterval.High),
        new("bits_per_vector", row => Rounded(row.Counts.BitsPerVector)),
    ];

    private static readonly Column[] OfGoodput =
    [
        new("goodput_mbit_per_s", row => Rounded(Goodput.Of(row.Scenario, row.Counts).MbitPerSecond)),
        new("goodput_bit_per_s_hz", row => Rounded(Goodput.Of(row.Scenario, row.Counts).BitsPerSecondAndHertz)),
    ];

    private static readonly Column[] OfFrames =
    [
        new("erased_beliefs", row => row.Counts.ErasedBeliefs),
        new("channel_samples", row => row.Point.ChannelFile?.Samples),
        new("channel_samples_used", row => row.Point.SamplesUsed(row.Scenario)),
        new("stream_version", row => row.IsExternal ? null : row.Point.StreamVersion ?? 1),
    ];

    private static readonly Column[] OfCurve =
    [
        new("target_ber", row => row.Summary!.Target is { IsOfBlocks: false } target ? target.Rate : null),
        new("snr_db_at_target", row => Rounded(row.Summary!.SnrAtTarget?.SnrDb)),
        new("snr_db_low", row => Rounded(row.Summary!.SnrAtTarget?.Low)),
        new("snr_db_high", row => Rounded(row.Summary!.SnrAtTarget?.High)),
        .. Bandwidth,
        new("points", row => row.Summary!.Points.Count),
        new("degraded_frames", row => row.Summary!.DegradedFrames),
        new("target_bler", row => row.Summary!.Target is { IsOfBlocks: true } target ? target.Rate : null),
    ];

    public RunTables(Catalogue catalogue, IEnumerable<SweepAxis> axes)
    {
        var byName = new OrderedDictionary<string, Column>(
            SettingColumns.Of(catalogue).Select(one => KeyValuePair.Create(one.Name, one)));
        Column[] Named(string names) => [.. names.Split(' ').Select(name => byName[name])];
        Column[] first = Named(FirstSettings), later = Named(LaterSettings);
        Column[] last = Named(LastSettings), radio = Named(RadioSettings);
        Column[] others = [.. radio.Union(byName.Values).Except([.. first, .. later, .. last])];
        Settings = [.. first, .. later, .. last, .. others];
        Swept = [.. axes.GroupBy(axis => axis.Name, (key, same) => SettingColumns.Swept(key, same.Any(axis => axis.HoldsText)))];
        Results = [.. first, .. OfPoint, .. later, .. OfShape, .. last, .. OfGoodput, .. others, .. OfFrames, .. Swept];
        Summary = [.. first, .. OfCurve, .. later, .. OfShape, .. last, .. others, .. Swept];
    }

    public RunTables(Sweep sweep)
        : this(sweep.First.Catalogue, sweep.Axes)
    {
    }

    /// <summary>The columns of both tables that say what was emulated.</summary>
    public IReadOnlyList<Column> Settings { get; }

    public IReadOnlyList<Column> Swept { get; }

    public IReadOnlyList<Column> Results { get; }

    public IReadOnlyList<Column> Summary { get; }

    public IEnumerable<string> UsersHeader =>
        ["receiver", SnrDb.Name, "user", "bits", "bit_errors", "ber", PointNumber.Name, .. Swept.Select(column => column.Name)];

    /// <summary>A point's rows of users.csv.</summary>
    public IEnumerable<IEnumerable<object?>> UsersOf(Row row)
    {
        var (point, bits) = (row.Point, row.Counts.Bits / row.Counts.UserBitErrors.Count);
        object?[] last = [point.Id, .. Swept.Select(column => column.Cell(row))];
        return row.Counts.UserBitErrors.Select(
            (errors, user) =>
                (IEnumerable<object?>)[point.Receiver, point.SnrDb, user, bits, errors, (double)errors / bits, .. last]);
    }

    private static double? GbitPerSecond(Row row, double? bytesPerVector) =>
        bytesPerVector is { } bytes ? Rounded(row.Scenario.GbitPerSecond(bytes)) : null;

    // Nine digits: all that was measured, without the tail of binary rounding.
    private static double? Rounded(double? value) =>
        value is { } number ? double.Parse(FormattableString.Invariant($"{number:G9}"), CultureInfo.InvariantCulture) : null;
}
