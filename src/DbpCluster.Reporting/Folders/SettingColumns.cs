using System.Globalization;
using DbpCluster.Emulation.Scenarios;

namespace DbpCluster.Reporting.Folders;

/// <summary>The columns that say what was emulated: one for each key that changes a row.</summary>
internal static class SettingColumns
{
    public const string SweepPrefix = "sweep.";

    /// <summary>The receiver's, and then the system's, in the order of a scenario file.</summary>
    public static IReadOnlyList<Column> Of(Catalogue catalogue)
    {
        var ofReceiver =
            from key in catalogue.Receivers.ValueKeys
            where HasColumn(key) && key != FrontEndKeys.Whiten && key != FrontEndKeys.Covariance
                && catalogue.Top.Find(key.Name) is null
            select key.Name == ReceiverKeys.Detector.Name
                ? new Column(key.Column, row => row.Emulated?.Detector.Name ?? "external")
                : new Column(key.Column, row => key.Cell(row.Emulated?.Find(key, row.Scenario)));
        var ofSystem = catalogue.SystemKeys.Where(HasColumn).SelectMany(OfSystem);
        return [new("receiver", row => row.Point.Receiver), .. ofReceiver, .. ofSystem];
    }

    /// <summary>The column of a swept key. It is empty where the key does not touch the row's receiver.</summary>
    public static Column Swept(string key, bool holdsText) =>
        new(SweepPrefix + key, row => Cell(row.Point.Sweep?.Find(key), holdsText));

    /// <summary>A swept value, as a number if it is one and is not meant as text.</summary>
    public static object? Cell(string? value, bool isText) => isText ? value
        : long.TryParse(value, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var whole) ? whole
        : double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out var real) && double.IsFinite(real)
            ? (object)real
        : value;

    /// <summary>A key's column, and any that belongs beside it. A receiver's own value takes the place of the system's.</summary>
    private static Column[] OfSystem(ValueKey key)
    {
        Column plain = new(key.Column, row => key.Cell(row.Scenario.InEffect(key)));
        return key.Column switch
        {
            "clusters" => [new(key.Column, row => row.Clusters.ToString()), new("cluster_count", row => row.Clusters.Count)],
            "topology" => [new(key.Column, row => row.Shape?.Name)],
            "fan_in" => [new(key.Column, row => row.Shape?.FanIn)],
            "channel_normalize" => [plain, new("channel_sha256", row => row.Point.ChannelSha256)],
            "interference_count" => [plain with { WhenEmpty = 0 }],
            "adc_bits" =>
            [
                new(key.Column, row => row.FrontEnd.AdcBits) { WhenEmpty = FrontEndKeys.Ideal },
                new("whiten", row => row.FrontEnd.IsIdeal ? null : FrontEndKeys.Whiten.Write(row.FrontEnd.Whitens)),
                new("covariance",
                    row => FrontEndKeys.Covariance.Cell(row.Emulated is { } own ? row.Scenario.CovarianceOf(own) : null)),
            ],
            _ => [plain],
        };
    }

    private static bool HasColumn(ValueKey key) => key.Effect != Effect.None;
}
