using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Values;
using DbpCluster.Phy.Standard;

namespace DbpCluster.Reporting.Formatting;

/// <summary>How numbers are shown to a reader. An unknown value gives null.</summary>
internal static class Display
{
    /// <summary>An error rate: 1.23e-4.</summary>
    public static string Rate(double rate) => rate == 0 ? "0" : Show(rate, "0.00e0");

    public static string Count(long count) => Show(count, "N0");

    /// <summary>A count with its noun: 1 frame, 2 frames.</summary>
    public static string Count(long count, string noun) => $"{Count(count)} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>At least three digits, and all of those before the point: 23,040 or 54.7 or 0.0123.</summary>
    [return: NotNullIfNotNull(nameof(value))]
    public static string? Amount(double? value) => value switch
    {
        null => null,
        0 => "0",
        { } number => Math.Abs(number) switch
        {
            >= 1e12 or < 1e-4 or double.NaN => Show(number, "0.00e0"),
            >= 99.95 => Show(number, "N0"),
            var size => Show(number, $"F{2 - (int)Math.Floor(Math.Log10(size * 1.0005))}"),
        },
    };

    /// <summary>An SNR as the scenario gave it.</summary>
    public static string Snr(double db) => Show(db + 0.0, "0.####");

    /// <summary>A point's place on its curve: 3 dB, or in a network 20 dBm.</summary>
    public static string Level(PointResult point) => $"{Snr(point.SnrDb)} {point.Axis.Unit}";

    /// <summary>The heading of a column of such places.</summary>
    public static string Heading(CurveAxis axis) => $"{axis.Name}\n{axis.Unit}";

    /// <summary>An SNR that was worked out, to a hundredth of a decibel.</summary>
    [return: NotNullIfNotNull(nameof(db))]
    public static string? Decibels(double? db) => db is { } value ? Show(Math.Round(value, 2) + 0.0, "F2") : null;

    /// <summary>An interval in dB. An end that lies beyond the measured points is null, or infinite.</summary>
    public static string Interval(double? low, double? high) => (low > double.MinValue, high < double.MaxValue) switch
    {
        (true, true) => $"{Decibels(low)} to {Decibels(high)}",
        (true, false) => $"at least {Decibels(low)}",
        (false, true) => $"at most {Decibels(high)}",
        _ => "needs more frames",
    };

    /// <summary>A sentence, after a space, for a table or a figure that cannot show everything. Otherwise nothing.</summary>
    public static string Omission(int shown, int all, string noun, string whereAllAre) =>
        shown < all ? $" This shows {shown} of {Count(all, noun)}, and {whereAllAre} has them all." : "";

    /// <summary>A few values, or the first few and the last.</summary>
    public static string List(IEnumerable<string> values) => values.ToList() is { Count: > 6 } all
        ? $"{string.Join(", ", all.Take(3))} … {all[^1]} ({Count(all.Count, "value")})"
        : string.Join(", ", values);

    public static string? Interference(Scenario scenario) => scenario.Interferers > 0
        ? $"{Count(scenario.Interferers, "interferer")} at an INR of {Snr(scenario.FrontEnd.InrDb)} dB"
        : null;

    public static string Users(Scenario scenario) =>
        Count(scenario.Users, "user") + (scenario.Layers > 1 ? $" of {scenario.Layers} layers" : "");

    /// <summary>Null where no user moves.</summary>
    public static string? Speeds(Scenario scenario) =>
        scenario.Speeds is { AreAllZero: false } speeds ? $"{List(speeds.Kmh.Select(Snr))} km/h" : null;

    public static string? CsiAge(Scenario scenario) => scenario.UsesSounding ? Quantities.FormatTime(scenario.CsiAge) : null;

    public static string? Converters(Scenario scenario) =>
        scenario.FrontEnd.AdcBits is { } bits ? $"{bits}-bit converters" : null;

    /// <summary>24 PRBs of 100MHz at 30kHz.</summary>
    public static string Carrier(NrCarrier carrier) =>
        $"{Count(carrier.Prbs, "PRB")} of {Quantities.Format(carrier.Bandwidth, "Hz")} "
        + $"at {Quantities.Format(carrier.Spacing, "Hz")}";

    /// <summary>A span of time: 42 s, 3 min 05 s, 2 h 10 min.</summary>
    public static string Duration(double seconds) => (long)Math.Round(Math.Min(seconds, 1e12)) switch
    {
        < 60 and var whole => $"{whole} s",
        < 3600 and var whole => $"{whole / 60} min {whole % 60:00} s",
        var whole => $"{whole / 3600} h {whole / 60 % 60:00} min",
    };

    private static string Show(double value, string format) => value.ToString(format, CultureInfo.InvariantCulture);
}
