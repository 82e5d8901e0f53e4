using System.Globalization;
using System.Text;

namespace DbpCluster.Reporting.Plots.Tex;

/// <summary>Spells text, numbers and lengths for TeX. No character of a text can act as a command.</summary>
internal static class TexText
{
    /// <summary>What <see cref="Escape"/> and <see cref="Fitted"/> rely on.</summary>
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

    /// <summary>Takes literal text that holds only what <see cref="CanWrite"/> allows.</summary>
    public static string Escape(string text) => text.Split(Canvas.Superscript) is [var body, var exponent]
        ? $"${body}^{{{exponent.Replace('−', '-')}}}$"
        : string.Concat(text.Select((character, index) => Spell(character, index > 0 && text[index - 1] == character)));

    /// <summary>The text, no wider than this TeX length.</summary>
    public static string Fitted(string text, string width) => text == "" ? "" : $@"\dbpfit{{{width}}}{{{Escape(text)}}}";

    /// <summary>With a little more precision than pgfplots computes in.</summary>
    public static string Number(double value) => value.ToString("g9", CultureInfo.InvariantCulture);

    /// <summary>A length that is the same in a column of any width, as the text's size is.</summary>
    public static string Points(double pixels) => Number(Math.Round(pixels * JournalFigure.PointsPerPixel, 2) + 0.0) + "pt";

    /// <summary>A length that grows with the column.</summary>
    public static string Share(double pixels) =>
        (pixels / JournalFigure.Width).ToString("0.###", CultureInfo.InvariantCulture) + @"\columnwidth";

    public static string Font(double size, double lineHeight) => $@"\fontsize{{{Size(size)}}}{{{Points(lineHeight)}}}\selectfont";

    // Computer Modern comes in whole sizes, and LaTeX warns of any other.
    private static string Size(double pixels) => Number(Math.Round(pixels * JournalFigure.PointsPerPixel));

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
