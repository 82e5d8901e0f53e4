using System.Globalization;
using System.Text;
using OxyPlot;

namespace DbpCluster.Reporting.Plots.Tex;

/// <summary>Spells text, numbers and lengths for TeX. No character of a text can act as a command.</summary>
internal static class TexText
{
    /// <summary>What <see cref="Escape"/> and <see cref="Fitted(string, string)"/> rely on.</summary>
    public const string Macros = """
        % \dbpchar{code} takes a character from the typewriter font, because LaTeX's default text font lacks some of ASCII.
        \protected\def\dbpchar#1{{\usefont{OT1}{cmtt}{m}{n}\char#1\relax}}
        \protected\def\_{\dbpchar{95}}
        % \dbpfit{width}{text} narrows a text that outgrows its room in the document's font.
        \protected\def\dbpfit#1#2{\resizebox{\ifdim\width>#1 #1\else\width\fi}{\height}{\vphantom{Ag}\kern0.01pt#2}}
        """;

    private static readonly Dictionary<char, string> Symbols = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩµ×±≤≥≈∞·→".Zip(
        ("alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon varphi chi psi "
        + "omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega mu times pm leq geq approx infty cdot to").Split(' '),
        (symbol, name) => (symbol, $@"$\{name}$"))
        .Concat([('−', "$-$"), ('°', @"$^\circ$"), ('²', "$^2$"), ('³', "$^3$"), ('…', @"\dots{}"), ('–', @"\textendash{}")])
        .ToDictionary();

    /// <summary>Whether pdflatex can set it with no further package. Of the Latin-1 letters, it lacks eth and thorn.</summary>
    public static bool CanWrite(Rune character) => character.IsAscii
        || (character.IsBmp && Symbols.ContainsKey((char)character.Value))
        || character.Value is >= 'À' and <= 'ÿ' and not ('Ð' or 'ð' or 'Þ' or 'þ' or '÷');

    /// <summary>The text, no wider than this TeX length.</summary>
    public static string Fitted(string text, string width) => text == "" ? "" : $@"\dbpfit{{{width}}}{{{Escape(text)}}}";

    /// <summary>The text, no wider than the room that the layout left for it at this size.</summary>
    public static string Fitted(string text, double size) => Fitted(text, Points(TextLayout.Width(text, size) + 2));

    public static string ColourName(OxyColor colour) => colour == SeriesStyle.Ink ? "dbp ink"
        : colour == SeriesStyle.Grey ? "dbp grey"
        : "dbp " + Convert.ToHexString([colour.R, colour.G, colour.B]);

    /// <summary>With a little more precision than pgfplots computes in.</summary>
    public static string Number(double value) => value.ToString("g9", CultureInfo.InvariantCulture);

    /// <summary>A length that is the same in a column of any width, as the text's size is.</summary>
    public static string Points(double pixels) => Number(Math.Round(pixels * JournalFigure.PointsPerPixel, 2) + 0.0) + "pt";

    /// <summary>A length that grows with the column.</summary>
    public static string Share(double pixels) =>
        (pixels / JournalFigure.Width).ToString("0.###", CultureInfo.InvariantCulture) + @"\columnwidth";

    // Computer Modern comes in whole sizes, and LaTeX warns of any other.
    public static string Font(double size) =>
        $@"\fontsize{{{Number(Math.Round(size * JournalFigure.PointsPerPixel))}}}{{{Points(1.1 * size)}}}\selectfont";

    /// <summary>Takes a power of ten from an axis, or a literal text that <see cref="CanWrite"/> allows.</summary>
    private static string Escape(string text) => text.Contains('{', StringComparison.Ordinal)
        ? $"${text.Replace('−', '-')}$"
        : string.Concat(TextLayout.Shown(text).Select((character, at) => Spell(character, at > 0 && text[at - 1] == character)));

    private static string Spell(char character, bool repeated) => character switch
    {
        '%' or '&' or '#' or '_' => @"\" + character,
        '\\' or '{' or '}' or '$' or '^' or '~' or '<' or '>' or '|' or '"' => $@"\dbpchar{{{(int)character}}}",

        // The typewriter font keeps its straight quote and its grave accent here.
        '\'' => @"\dbpchar{13}",
        '`' => @"\dbpchar{18}",

        // TeX would join two of these into one sign.
        '-' or ',' or ' ' when repeated => "{}" + character,
        _ => Symbols.GetValueOrDefault(character) ?? character.ToString(),
    };
}
