using System.Text;
using DbpCluster.Emulation;
using OxyPlot;

namespace DbpCluster.Reporting.Plots;

/// <summary>Measures and fits text from Helvetica's table of widths, so that no font need be installed.</summary>
internal static class Lettering
{
    public const double Size = 13;
    public const double SmallSize = 12;
    public const double LineHeight = 17;

    // For bold text, and for a wider font in a viewer that ignores textLength.
    private const double Slack = 1.06;
    private const int FirstWideCharacter = 0x1100;

    /// <summary>The text on one line, with nothing in it that XML forbids.</summary>
    public static string Literal(string text) => string.Concat(
        PlainText.Line(text).EnumerateRunes().Select(rune => rune.Value is 0xFFFE or 0xFFFF ? Rune.ReplacementChar : rune));

    /// <summary>The room to leave for a text.</summary>
    public static double Width(string text, double size) => Length(text, size, bold: false) * Slack;

    /// <summary>A text's length in Helvetica. Beyond ASCII it is an estimate.</summary>
    public static double Length(string text, double size, bool bold)
    {
        var widths = (bold ? StandardFonts.Helvetica.BoldFont : StandardFonts.Helvetica.RegularFont).Widths;
        double thousandths = 0;
        foreach (var c in text)
        {
            thousandths += c <= '~' ? widths[c] : c < FirstWideCharacter || c == '−' ? 650 : 1000;
        }

        return thousandths / 1000 * size;
    }

    /// <summary>Cuts out the middle, since names that begin alike tend to differ at their ends.</summary>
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

    /// <summary>Breaks at spaces where it can. The last line is shortened if the rest does not fit.</summary>
    public static List<string> Wrap(string text, double width, double size, int maxLines)
    {
        List<string> lines = [];
        while (lines.Count < maxLines - 1 && Width(text, size) > width)
        {
            var line = string.Concat(Fitting(text.EnumerateRunes(), width, size));
            var end = line.LastIndexOf(' ') is var space && space > line.Length / 2 ? space : line.Length;
            lines.Add(text[..end]);
            text = text[end..].TrimStart(' ');
        }

        return [.. lines, Shorten(text, width, size)];
    }

    private static IEnumerable<Rune> Fitting(IEnumerable<Rune> runes, double width, double size) =>
        runes.TakeWhile(rune => (width -= Width(rune.ToString(), size)) >= 0);
}
