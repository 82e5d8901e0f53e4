using System.Globalization;
using System.Text;
using DbpCluster.Emulation;
using OxyPlot;

namespace DbpCluster.Reporting.Plots;

/// <summary>Measures and fits text from Helvetica's table of widths, so that no font needs to be installed.</summary>
internal static class TextLayout
{
    public const double Size = 13;
    public const double SmallSize = 12;

    /// <summary>The height of a line, in font sizes.</summary>
    public const double LineHeight = 1.15;

    // OxyPlot's exponents would be printed at 5 points. Text below this size is enlarged to it.
    private const double ExponentSize = 10.4;

    // For bold text, and for a wider font in a viewer that ignores textLength.
    private const double Slack = 1.06;
    private const int FirstWideCharacter = 0x1100;

    // OxyPlot reads _{ and ^{ as markup, and has no escape for them. It gets this noncharacter in place of a user's brace.
    private const char HiddenBrace = '\uFDD0';

    /// <summary>A user's text on one line, free of markup, and with an escape for each character that the format lacks.</summary>
    public static string Literal(string text, Func<Rune, bool>? canWrite = null) => string.Concat(
        from character in PlainText.Line(text).EnumerateRunes()
        let allowed = character.Value is HiddenBrace or 0xFFFE or 0xFFFF ? Rune.ReplacementChar : character
        select canWrite?.Invoke(allowed) == false ? Escape(allowed) : allowed.ToString()).Replace('{', HiddenBrace);

    /// <summary>A <see cref="Literal"/> as the reader sees it.</summary>
    public static string Shown(string literal) => literal.Replace(HiddenBrace, '{');

    /// <summary>The room to leave for a line.</summary>
    public static double Width(string line, double size) => Length(line, size, bold: false) * Slack;

    /// <summary>A line's length in Helvetica. Beyond ASCII it is an estimate.</summary>
    public static double Length(string line, double size, bool bold)
    {
        var widths = (bold ? StandardFonts.Helvetica.BoldFont : StandardFonts.Helvetica.RegularFont).Widths;
        return Shown(line).Sum(c => c <= '~' ? widths[c] : c < FirstWideCharacter || c == '−' ? 650 : 1000) * size / 1000;
    }

    public static OxySize Measure(string? text, double size) => text?.Split('\n') is { } lines and not [""]
        ? new(lines.Max(line => Width(line, Math.Max(size, ExponentSize))), lines.Length * LineHeight * size)
        : OxySize.Empty;

    /// <summary>Each line of a text, with the place of its baseline. The rotation is clockwise, in degrees.</summary>
    public static IEnumerable<(string Line, ScreenPoint At, double Size)> Baselines(
        ScreenPoint at, string? text, double size, double rotation, VerticalAlignment align)
    {
        const double Ascent = 0.92;
        var lines = Shown(text ?? "").Split('\n', StringSplitOptions.RemoveEmptyEntries);
        var (sin, cos) = Math.SinCos(double.DegreesToRadians(rotation));
        var (down, linesAbove) = (new ScreenVector(-sin, cos) * size, lines.Length * ((int)align + 1) / 2.0);
        return lines.Select((line, index) =>
            (line, at + (down * (((index - linesAbove) * LineHeight) + Ascent)), Math.Max(size, ExponentSize)));
    }

    /// <summary>Cuts out the middle, because names that begin alike tend to differ at their ends.</summary>
    public static string Shorten(string text, double width, double size)
    {
        if (Width(text, size) <= width)
        {
            return text;
        }

        var half = Math.Max(width - size, 0) / 2;
        var runes = text.EnumerateRunes().ToList();
        return string.Concat(Fitting(runes, half, size)) + "…"
            + string.Concat(Fitting(Enumerable.Reverse(runes), half, size).Reverse());
    }

    /// <summary>Inserts line feeds, at spaces where it can. The last line is shortened if the rest does not fit.</summary>
    public static string Wrap(string text, double width, double size, int maxLines = 3)
    {
        if (maxLines == 1 || Width(text, size) <= width)
        {
            return Shorten(text, width, size);
        }

        var line = string.Concat(Fitting(text.EnumerateRunes(), width, size));
        var end = line.LastIndexOf(' ') is var space && space > line.Length / 2 ? space : line.Length;
        return $"{text[..end]}\n{Wrap(text[end..].TrimStart(' '), width, size, maxLines - 1)}";
    }

    private static IEnumerable<Rune> Fitting(IEnumerable<Rune> runes, double width, double size) =>
        runes.TakeWhile(rune => (width -= Width(rune.ToString(), size)) >= 0);

    private static string Escape(Rune character) =>
        string.Concat(character.ToString().Select(unit => @"\u" + ((int)unit).ToString("x4", CultureInfo.InvariantCulture)));
}
