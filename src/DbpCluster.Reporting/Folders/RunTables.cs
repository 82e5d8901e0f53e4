using System.Globalization;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.ScenarioFiles;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Emulation.Yaml;
using DbpCluster.Phy.Scoring;

namespace DbpCluster.Reporting.Folders;

/// <summary>The columns of results.csv, summary.csv, users.csv, best.csv and drops.csv.</summary>
/// <remarks>The order is by subject: which curve a row belongs to, what was measured, and then what was emulated.</remarks>
internal sealed class RunTables
{
    private static readonly Column EbN0Db = new("ebn0_db", row => Rounded(row.Scenario.EbN0Db(row.Point.SnrDb)));
    private static readonly Column PointNumber = new("point", row => row.Point.Id);

    private static readonly Column[] Errors =
    [
        new("frames", row => row.Counts.Frames),
        new("bits", row => row.Counts.Bits),
        new("bit_errors", row => row.Counts.BitErrors),
        new("ber", row => row.Counts.Ber),
        new("ber_low", row => row.Point.Interval.Low),
        new("ber_high", row => row.Point.Interval.High),
        new("blocks", row => row.Counts.Blocks),
        new("block_errors", row => row.Counts.BlockErrors),
        new("bler", row => row.Counts.Bler),
        new("bler_low", row => row.Point.BlockInterval.Low),
        new("bler_high", row => row.Point.BlockInterval.High),
        new("uncoded_bits", row => row.Counts.UncodedBits),
        new("uncoded_bit_errors", row => row.Counts.UncodedBitErrors),
        new("uncoded_ber", row => row.Counts.UncodedBer),
        new("goodput_mbit_per_s", row => Rounded(Goodput.Of(row.Scenario, row.Counts).MbitPerSecond)),
        new("goodput_bit_per_s_hz", row => Rounded(Goodput.Of(row.Scenario, row.Counts).BitsPerSecondAndHertz)),
        new("bits_per_vector", row => Rounded(row.Counts.BitsPerVector)),
        new("se_mean", row => Rounded(row.Efficiency?.Mean)),
        new("se_p5", row => Rounded(row.Efficiency?.P5)),
        new("calibration", row => Rounded(row.Counts.Calibration)),
        new("erased_beliefs", row => row.Counts.ErasedBeliefs),
    ];

    private static readonly Column[] Interconnect =
    [
        new("payload_bytes_per_vector", row => Rounded(row.MeanTraffic.PayloadBytesPerVector)) { IsOfLinks = true },
        new("wire_bytes_per_vector", row => Rounded(row.MeanTraffic.WireBytesPerVector)) { IsOfLinks = true },
        new("required_gbit_per_s", row => GbitPerSecond(row, row.WithEveryPass.PayloadBytesPerVector)) { IsOfLinks = true },
        new("busiest_link_gbit_per_s", row => GbitPerSecond(row, row.WithEveryPass.BusiestBytesPerVector)) { IsOfLinks = true },
        new("fusion_gbit_per_s", row => Rounded(row.Budget?.FusionGbitPerS)) { IsOfLinks = true },
        new("mean_passes", row => Rounded(row.MeanTraffic.MeanPasses)),
        new("mean_gbit_per_s", row => GbitPerSecond(row, row.MeanTraffic.PayloadBytesPerVector)) { IsOfLinks = true },
        new("hops", row => row.Shape?.Hops(row.Clusters.Count)),
        new("modelled_latency_us", row => Rounded(row.Budget?.ModelledLatencyUs)) { IsOfLinks = true },
        new("modelled_overhead", row => Rounded(row.Budget?.Overhead)) { IsOfLinks = true },
        new("fits", row => row.Budget?.Verdict),
        new("clipped_values", row => row.IsExternal ? null : row.Point.ClippedValues),
        new("degraded_frames", row => row.Summary?.DegradedFrames ?? row.Counts.DegradedFrames),
    ];

    private static readonly Column[] Emulator =
    [
        new("vectors_per_s", row => Rounded(row.IsExternal ? null : row.Point.VectorsPerSecond)),
        new("seconds", row => Rounded(row.Point.Seconds)),
        new("latency_p50_ms", row => Rounded(row.Point.LatencyP50Ms)),
        new("latency_p99_ms", row => Rounded(row.Point.LatencyP99Ms)),
        new("stop", row => FolderJson.NameOf(row.Point.Stop)),
        PointNumber,
        new("stream_version", row => row.IsExternal ? null : row.Point.StreamVersion),
        new("channel_samples", row => row.Point.ChannelFile?.Samples),
        new("channel_samples_used", row => row.Point.SamplesUsed(row.Scenario)),
    ];

    private static readonly Column[] BitsOfUser =
    [
        new("user", row => row.User),
        new("bits", row => row.Counts.Bits / row.Scenario.Users),
        new("bit_errors", row => row.Counts.UserBitErrors[row.User]),
        new("ber", row => (double)row.Counts.UserBitErrors[row.User] / (row.Counts.Bits / row.Scenario.Users)),
    ];

    // These come last, so that the earlier columns keep their places.
    private static readonly Column[] MoreOfUser =
    [
        new("blocks", row => row.Counts.Frames),
        new("block_errors", row => row.Counts.UserBlockErrors?[row.User]),
        new("bler", row => (double?)row.Counts.UserBlockErrors?[row.User] / row.Counts.Frames),
        new("goodput_mbit_per_s", row => Rounded(Goodput.OfUsers(row.Scenario, row.Counts, [row.User])?.MbitPerSecond)),
        new("user_power_db", row => Math.Round(10 * Math.Log10(row.Scenario.UserPowers[row.User]), 6) + 0.0),
        new("user_speed_kmh", row => row.Scenario.Speeds?.Of(row.User)),
    ];

    private static readonly Column[] OfBestMcs =
    [
        new("goodput_common_mcs_mbit_per_s", row => Rounded(row.Best!.Goodput.MbitPerSecond)),
        new("goodput_per_user_mcs_mbit_per_s", row => Rounded(row.Best!.PerUserGoodput)),
        new("common_mcs", row => SettingColumns.Cell(row.Best!.Common.Mcs, isText: false)),
        new("per_user_mcs", row => row.Best!.OfUsers.Count == 0 ? null
            : YamlSyntax.List(row.Best.OfUsers.Select((own, user) => own.Of(user) > 0 ? own.Mcs ?? "null" : "null"))),
    ];

    private readonly Column _level;

    public RunTables(Catalogue catalogue, IEnumerable<SweepAxis> axes, CurveAxis axis)
    {
        (Axis, _level) = (axis, new(axis.Key.Name, row => row.Point.SnrDb));
        Column[] levels = axis == CurveAxis.Snr ? [_level, EbN0Db] : [_level];
        Settings = SettingColumns.Of(catalogue);
        Swept = [.. axes.GroupBy(axis => axis.Name, (key, same) => SettingColumns.Swept(key, same.Any(axis => axis.HoldsText)))];
        Results = [Settings[0], .. Swept, .. levels, .. Errors, .. Interconnect, .. Emulator, .. Settings.Skip(1)];
        Summary = [Settings[0], .. Swept, .. Target, .. Interconnect, .. Settings.Skip(1)];
        Users = [Settings[0], _level, .. BitsOfUser, PointNumber, .. Swept, .. MoreOfUser];
        Best = [Settings[0], .. Swept.Where(IsHeld), _level, .. OfBestMcs, .. Interconnect, .. Settings.Skip(1).Where(IsHeld)];

        static bool IsHeld(Column column) =>
            !McsGroup.Keys.Append(ScenarioKeys.Modulation.Name).Contains(column.Name.Replace(SettingColumns.SweepPrefix, ""));
    }

    public RunTables(Sweep sweep)
        : this(sweep.First.Catalogue, sweep.Axes, sweep.Axis)
    {
    }

    /// <summary>The columns of drops.csv that differ between users, each with its cell for a user of a drop.</summary>
    public static OrderedDictionary<string, Func<DropScore, int, double?>> OfUserInDrop { get; } = new()
    {
        ["x"] = (drop, user) => drop.X[user],
        ["y"] = (drop, user) => drop.Y[user],
        ["pilot"] = (drop, user) => drop.Pilot[user],
        ["serving_clusters"] = (drop, user) => drop.ServingClusters[user],
        ["se"] = (drop, user) => drop.Se?[user],
        ["bits_per_symbol"] = (drop, user) => drop.BitsPerSymbol[user],
        ["bit_errors"] = (drop, user) => drop.BitErrors[user],
        ["block_errors"] = (drop, user) => Math.Min(drop.BitErrors[user], 1),
    };

    public CurveAxis Axis { get; }

    /// <summary>The columns of both tables that say what was emulated. The first is the receiver's name.</summary>
    public IReadOnlyList<Column> Settings { get; }

    public IReadOnlyList<Column> Swept { get; }

    public IReadOnlyList<Column> Results { get; }

    public IReadOnlyList<Column> Summary { get; }

    public IReadOnlyList<Column> Users { get; }

    public IReadOnlyList<Column> Best { get; }

    private Column[] Target =>
    [
        new("target_ber", row => row.Summary!.Target is { IsOfBlocks: false } target ? target.Rate : null),
        new("target_bler", row => row.Summary!.Target is { IsOfBlocks: true } target ? target.Rate : null),
        new(Axis.ColumnAtTarget, row => Rounded(row.Summary!.SnrAtTarget?.SnrDb)),
        new($"{_level.Name}_low", row => Rounded(row.Summary!.SnrAtTarget?.Low)),
        new($"{_level.Name}_high", row => Rounded(row.Summary!.SnrAtTarget?.High)),
        new("points", row => row.Summary!.Points.Count),
    ];

    public IEnumerable<string> DropsHeader =>
        [PointNumber.Name, "receiver", _level.Name, "frame", "user", .. OfUserInDrop.Keys,
            .. Swept.Select(column => column.Name)];

    /// <summary>A point's rows of drops.csv.</summary>
    public IEnumerable<IEnumerable<object?>> DropsOf(Row row)
    {
        object?[] first = [row.Point.Id, row.Point.Receiver, row.Point.SnrDb];
        object?[] last = [.. Swept.Select(column => column.Cell(row))];
        return (row.Counts.Drops ?? []).SelectMany((drop, frame) => drop.X.Select((_, user) =>
            (IEnumerable<object?>)[.. first, frame, user, .. OfUserInDrop.Values.Select(cell => cell(drop, user)), .. last]));
    }

    private static double? GbitPerSecond(Row row, double? bytesPerVector) =>
        bytesPerVector is { } bytes ? Rounded(row.Scenario.GbitPerSecond(bytes)) : null;

    // Nine digits: all that was measured, without the tail of binary rounding.
    private static double? Rounded(double? value) =>
        value is { } number ? double.Parse(FormattableString.Invariant($"{number:G9}"), CultureInfo.InvariantCulture) : null;
}
