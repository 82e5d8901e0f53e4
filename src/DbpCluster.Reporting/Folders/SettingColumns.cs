using System.Globalization;
using DbpCluster.Emulation.Scenarios;

namespace DbpCluster.Reporting.Folders;

/// <summary>The columns that say what was emulated: one for each key that changes a row.</summary>
internal static class SettingColumns
{
    public const string SweepPrefix = "sweep.";

    public static IReadOnlyList<Column> Of(Catalogue catalogue) =>
    [
        .. new Column[]
        {
            new("receiver", row => row.Point.Receiver),
            new("detector", row => row.Emulated?.Detector.Name ?? "external"),
            new("clusters", row => row.Clusters.ToString()),
            new("cluster_count", row => row.Clusters.Count),
            new("topology", row => row.Shape?.Name),
            new("fan_in", row => row.Shape?.FanIn),
            new("direction", row => FolderJson.NameOf(row.Scenario.Direction)),
            new("adc_bits", row => row.FrontEnd.AdcBits) { WhenEmpty = FrontEndKeys.Ideal },
            new("interference_count", row => row.Scenario.InEffect(FrontEndKeys.Count)) { WhenEmpty = 0 },
            new("whiten", row => row.FrontEnd.IsIdeal ? null : FrontEndKeys.Whiten.Write(row.FrontEnd.Whitens)),
            new("channel_sha256", row => row.Point.ChannelSha256),
        }
        .Concat(catalogue.Receivers.ValueKeys.Where(HasColumn)
            .Select(key => new Column(key.Column, row => key.Cell(row.Emulated?.Find(key, row.Scenario)))))
        .Concat(catalogue.SystemKeys.Where(HasColumn)
            .Select(key => new Column(key.Column, row => key.Cell(row.Scenario.InEffect(key)))))
        .DistinctBy(column => column.Name),
    ];

    /// <summary>The column of a swept key. It is empty where the key does not touch the row's receiver.</summary>
    public static Column Swept(string key, bool holdsText) =>
        new(SweepPrefix + key, row => Cell(row.Point.Sweep?.Find(key), holdsText));

    /// <summary>A swept value, as a number if it is one and is not meant as text.</summary>
    public static object? Cell(string? value, bool isText) => isText ? value
        : long.TryParse(value, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var whole) ? whole
        : double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out var real) && double.IsFinite(real)
            ? (object)real
        : value;

    private static bool HasColumn(ValueKey key) => key.Effect != Effect.None;
}
