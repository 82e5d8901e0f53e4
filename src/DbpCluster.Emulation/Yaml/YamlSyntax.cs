using System.Globalization;
using System.Text.RegularExpressions;
using DbpCluster.Phy;

namespace DbpCluster.Emulation.Yaml;

/// <summary>YAML's spelling: how a value is written so that it reads back, and what a syntax error means.</summary>
internal static partial class YamlSyntax
{
    // Some readers of YAML take these for truth values or for nothing.
    private static readonly string[] Reserved = ["null", "true", "false", "yes", "no", "on", "off", "y", "n"];

    /// <summary>Any text, as a value on one line.</summary>
    public static string Text(string text) =>
        text is [var first, .., not ' '] && (char.IsAsciiLetter(first) || first == '/')
        && text.All(letter => char.IsAsciiLetterOrDigit(letter) || " _-+=./".Contains(letter))
        && !Reserved.Contains(text, StringComparer.OrdinalIgnoreCase)
            ? text
            : $"\"{string.Concat(text.Select(Escape))}\"";

    /// <summary>The shortest digits that read back as this very number.</summary>
    public static string Number(double number)
    {
        // YAML 1.1, which Python reads, takes 1e-05 for text unless it has a decimal point.
        var digits = number.ToString("R", CultureInfo.InvariantCulture);
        return digits.Replace("E", digits.Contains('.') ? "e" : ".0e", StringComparison.Ordinal);
    }

    public static string List(IEnumerable<string> items) => $"[{string.Join(", ", items)}]";

    /// <summary>The text's lines, without harmless traces of editing or pasting that YAML forbids.</summary>
    public static string[] TidyLines(string text) =>
        Array.ConvertAll(text.Split('\n'), line => IdleLine().IsMatch(line) ? "" : HardSpaceAfterKey().Replace(line, "$1 "));

    /// <summary>What is wrong with the white space that starts a line, if anything.</summary>
    public static string? IndentationFault(string[] lines, long line)
    {
        var text = line >= 1 && line <= lines.Length ? lines[line - 1].AsSpan().TrimStart(' ') : [];
        return text.TrimStart() is [] or ['#', ..] || !char.IsWhiteSpace(text[0]) ? null
            : $"this line is indented with {(text[0] == '\t' ? "a tab" : "a non-breaking space")}. Indent with plain spaces.";
    }

    /// <summary>The parser's complaint about some lines, or its likely cause where that can be told.</summary>
    public static BadInputException Refusal(Place source, string[] lines, long first, long last, string complaint)
    {
        // JSON may be indented with tabs.
        var isJson = lines.FirstOrDefault(line => !string.IsNullOrWhiteSpace(line))?.TrimStart() is ['{', ..];

        // The parser blames a tab on the line where its mapping starts.
        last = complaint.Contains(" tab ", StringComparison.Ordinal) ? lines.Length : last;
        for (var line = first; line <= last && !isJson; line++)
        {
            if (IndentationFault(lines, line) is { } fault)
            {
                return (source with { Line = line }).Refusal(fault);
            }
        }

        var advice = complaint.Contains("escape", StringComparison.Ordinal) || complaint.Contains("hex", StringComparison.Ordinal)
            ? "Put a path with backslashes in single quotes."
            : complaint.StartsWith("Duplicate", StringComparison.Ordinal) ? "Keep one of the two."
            : "Check the indentation, the brackets and the quotes, and that a space follows each key's colon.";
        return (source with { Line = Math.Clamp(first, 1, lines.Length) })
            .Refusal($"this is not valid YAML. {Wording.Excerpt(complaint, 200).TrimEnd('.')}. {advice}");
    }

    private static string Escape(char letter) => letter switch
    {
        '"' or '\\' => $"\\{letter}",
        '\n' => @"\n",
        not ' ' when char.IsWhiteSpace(letter) || char.GetUnicodeCategory(letter)
            is UnicodeCategory.Control or UnicodeCategory.Format or UnicodeCategory.OtherNotAssigned => $"\\u{(int)letter:x4}",
        _ => letter.ToString(),
    };

    // A line of tabs with at most a comment, a Markdown fence, or a // comment as editors allow in JSON.
    [GeneratedRegex(@"\A(?> *)(?:\t(?>\s*)(?:#|\z)|```(?>[a-z]*)\s*\z|(?>\s*)// )")]
    private static partial Regex IdleLine();

    [GeneratedRegex(@"\A((?>[ -]*)(?>\w+):)\u00A0")]
    private static partial Regex HardSpaceAfterKey();
}
