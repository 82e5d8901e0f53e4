using System.Globalization;
using DbpCluster.Phy;

namespace DbpCluster.Emulation.Values;

/// <summary>Numbers, rates and times as people type them. What is printed here reads back exactly.</summary>
internal static class Quantities
{
    public const string RateForm = "a rate in bits per second, such as 200Mbit or 25Gbit";

    private static readonly string[] RatePrefixes = ["", "k", "M", "G", "T"];
    private static readonly string[] RateUnits = ["", "bit", "bits", "bit/s", "bits/s", "bps", "b", "b/s"];

    private static readonly (string Name, long Ticks)[] TimeUnits =
    [
        ("s", TimeSpan.TicksPerSecond), ("ms", TimeSpan.TicksPerMillisecond), ("us", TimeSpan.TicksPerMicrosecond),
        ("\u00b5s", TimeSpan.TicksPerMicrosecond), ("\u03bcs", TimeSpan.TicksPerMicrosecond), ("sec", TimeSpan.TicksPerSecond),
    ];

    // Hertz has no milli and seconds have no mega, so the letter case does not matter. The first of each size is printed.
    private static readonly (string Name, decimal Size)[] Units =
    [
        ("GHz", 1e9m), ("MHz", 1e6m), ("kHz", 1e3m), ("Hz", 1), ("s", 1), ("ms", 1e-3m), ("us", 1e-6m), ("\u00b5s", 1e-6m),
        ("\u03bcs", 1e-6m), ("ns", 1e-9m),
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
    public static double? Rate(string text)
    {
        var (digits, unit) = Split(text);
        var power = Array.FindLastIndex(RatePrefixes, prefix => unit.StartsWith(prefix, StringComparison.OrdinalIgnoreCase));
        unit = unit[RatePrefixes[power].Length..];
        var meansBytes = unit is "B" or "B/s" or "Bps";
        return meansBytes || !RateUnits.Contains(unit, StringComparer.OrdinalIgnoreCase) ? null
            : power == 0 ? Number(digits)
            : Exact(digits) is > -1e15m and < 1e15m and var number ? Nearest(number * (decimal)Math.Pow(1000, power))
            : null;
    }

    /// <summary>A rate that was given for an option such as <c>--link</c>. A very low one has lost its unit.</summary>
    public static double ParseRate(string text, string option) => Rate(text) is >= 1e3 and var rate
        ? rate
        : throw new BadInputException($"{option} is '{Wording.Excerpt(text)}', but must be {RateForm}, and at least 1kbit.");

    /// <summary>A time from 2ms, 0.5 s or 250us, or null. Only zero needs no unit.</summary>
    public static TimeSpan? Time(string text)
    {
        var (digits, unit) = Split(text);
        var ticks = Array.Find(TimeUnits, known => known.Name.Equals(unit, StringComparison.OrdinalIgnoreCase)).Ticks;
        return Exact(digits) is > -1e9m and < 1e9m and var number && (ticks > 0 || (unit == "" && number == 0))
            ? TimeSpan.FromTicks((long)Math.Round(number * ticks))
            : null;
    }

    /// <summary>Hertz from 100MHz or 100e6, or seconds from 300ns or 3e-7, or null.</summary>
    public static double? In(string unit, string text)
    {
        var (digits, typed) = Split(text);
        var size = typed == "" ? 1
            : UnitsOf(unit).FirstOrDefault(one => one.Name.Equals(typed, StringComparison.OrdinalIgnoreCase)).Size;
        return size > 0 && Exact(digits) is > -1e15m and < 1e15m and var number ? Nearest(number * size) : null;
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

    public static string FormatRate(double bitsPerSecond)
    {
        var power = (int)Math.Clamp(Math.Log10(Math.Max(1, bitsPerSecond)) / 3, 0, RatePrefixes.Length - 1);
        var text = FormattableString.Invariant($"{bitsPerSecond / Math.Pow(1000, power):G15}{RatePrefixes[power]}bit");
        return Rate(text) == bitsPerSecond ? text : FormattableString.Invariant($"{bitsPerSecond:R}bit");
    }

    public static string FormatTime(TimeSpan time)
    {
        var (name, ticks) = TimeUnits[time.Ticks >= TimeSpan.TicksPerSecond ? 0 : 1];
        return FormattableString.Invariant($"{(decimal)time.Ticks / ticks}{name}");
    }

    private static decimal? Exact(string text) =>
        decimal.TryParse(Tidy(text), NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : null;

    // Text pasted from a paper has a typographic minus, and programmers group digits with underscores.
    private static string Tidy(string text) =>
        text.Trim().Replace('\u2212', '-').Replace('\u2013', '-').Replace("_", "", StringComparison.Ordinal);

    private static (string Digits, string Unit) Split(string text)
    {
        var end = text.AsSpan().LastIndexOfAnyInRange('0', '9') + 1;
        return (text[..end], text[end..].Trim());
    }
}
