using System.Globalization;

namespace DbpCluster.Emulation;

/// <summary>Keeps users' text from acting on a terminal: control characters are shown as escapes.</summary>
internal static class PlainText
{
    /// <summary>The text on one line.</summary>
    public static string Line(string text) => text.Any(IsActive) ? string.Concat(text.Select(Show)) : text;

    /// <summary>A message that may have several lines.</summary>
    public static string Lines(string text) => string.Join('\n', text.ReplaceLineEndings("\n").Split('\n').Select(Line));

    private static bool IsActive(char c) =>
        char.IsControl(c) || c is (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069');

    private static string Show(char c) => c switch
    {
        '\n' => @"\n",
        '\r' => @"\r",
        '\t' => @"\t",
        _ => IsActive(c) ? @"\u" + ((int)c).ToString("x4", CultureInfo.InvariantCulture) : c.ToString(),
    };
}
