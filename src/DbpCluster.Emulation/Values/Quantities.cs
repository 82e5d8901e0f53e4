using System.Globalization;
using System.Text.RegularExpressions;
using DbpCluster.Phy;

namespace DbpCluster.Emulation.Values;

/// <summary>Numbers, rates and times as people type them. What is printed here reads back exactly.</summary>
internal static partial class Quantities
{
    public const string RateForm = "a rate in bits per second, such as 200Mbit or 25Gbit";

    // Prefixes of hertz and bits are never small, and those of seconds never large, so the letter case does not matter.
    // The first name of each size is printed.
    private static readonly (string Name, decimal Size)[] Units =
    [
        ("GHz", 1e9m), ("MHz", 1e6m), ("kHz", 1e3m), ("Hz", 1),
        ("Tbit", 1e12m), ("Gbit", 1e9m), ("Mbit", 1e6m), ("kbit", 1e3m), ("bit", 1),
        ("s", 1), ("ms", 1e-3m), ("us", 1e-6m), ("\u00b5s", 1e-6m), ("\u03bcs", 1e-6m), ("ns", 1e-9m),
    ];

    /// <summary>A finite number, or null.</summary>
    public static double? Number(string text) =>
        double.TryParse(Tidy(text), NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number)
            ? number + 0.0 // Turns −0 into 0.
            : null;

    /// <summary>A whole number with all its digits, also where it is written as 1e3 or 16.0, or null.</summary>
    public static long? Whole(string text) =>
        Exact(text) is >= long.MinValue and <= long.MaxValue and var number
        && decimal.IsInteger(number) && (number != 0 || Number(text) == 0)
            ? (long)number
            : null;

    /// <summary>The nearest double, which a cast from decimal does not always give.</summary>
    public static double Nearest(decimal number) => Number(number.ToString(CultureInfo.InvariantCulture))!.Value;

    /// <summary>Bits per second from 25Gbit, 25 Gb/s, 25Gbps or 25e9, or null. Prefixes are powers of 1,000.</summary>
    public static double? Rate(string text) => In("bit", BitsPerSecond().Replace(text.Trim(), "bit", count: 1));

    /// <summary>A rate that was given for an option such as <c>--link</c>. A very low one has lost its unit.</summary>
    public static double ParseRate(string text, string option) => Rate(text) is >= 1e3 and var rate
        ? rate
        : throw new BadInputException($"{option} is '{Wording.Excerpt(text)}', but must be {RateForm}, and at least 1kbit.");

    /// <summary>A time from 2ms, 0.5 s, 1sec or 250us, or null. Only zero needs no unit.</summary>
    public static TimeSpan? Time(string text) =>
        In("s", text.Replace("sec", "s", StringComparison.OrdinalIgnoreCase)) is > -1e9 and < 1e9 and var seconds
        && (seconds == 0 || Number(text) is null)
            ? TimeSpan.FromTicks((long)Math.Round(seconds * TimeSpan.TicksPerSecond))
            : null;

    /// <summary>Hertz from 100MHz or 100e6, or seconds from 300ns or 3e-7, or null.</summary>
    public static double? In(string unit, string text)
    {
        var end = text.AsSpan().LastIndexOfAnyInRange('0', '9') + 1;
        var (digits, typed) = (text[..end], text[end..].Trim());
        var size = typed == "" ? 1
            : UnitsOf(unit).FirstOrDefault(one => one.Name.Equals(typed, StringComparison.OrdinalIgnoreCase)).Size;
        return size > 0 && Exact(digits) is > -1e16m and < 1e16m and var number ? Nearest(number * size) : null;
    }

    public static string Format(double value, string unit)
    {
        var (name, size) = UnitsOf(unit).FirstOrDefault(one => (decimal)value >= one.Size, UnitsOf(unit).Last());
        var text = FormattableString.Invariant($"{(double)((decimal)value / size)}{name}");
        return In(unit, text) == value ? text : FormattableString.Invariant($"{value:R}{unit}");
    }

    /// <summary>A unit with each of its prefixes.</summary>
    public static IEnumerable<(string Name, decimal Size)> UnitsOf(string unit) =>
        Units.Where(one => one.Name.EndsWith(unit, StringComparison.Ordinal));

    public static string FormatRate(double bitsPerSecond) => Format(bitsPerSecond, "bit");

    public static string FormatTime(TimeSpan time) => time.TotalSeconds >= 1
        ? FormattableString.Invariant($"{(decimal)time.Ticks / TimeSpan.TicksPerSecond}s")
        : FormattableString.Invariant($"{(decimal)time.Ticks / TimeSpan.TicksPerMillisecond}ms");

    private static decimal? Exact(string text) =>
        decimal.TryParse(Tidy(text), NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : null;

    // Text pasted from a paper has a typographic minus, and programmers group digits with underscores.
    private static string Tidy(string text) =>
        text.Trim().Replace('\u2212', '-').Replace('\u2013', '-').Replace("_", "", StringComparison.Ordinal);

    // A capital B alone means bytes, and is not among these.
    [GeneratedRegex("(?:(?i:bits?(?:/s)?)|bps|BPS|b(?:/s)?)?$")]
    private static partial Regex BitsPerSecond();
}
