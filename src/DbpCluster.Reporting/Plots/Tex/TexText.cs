using System.Globalization;
using System.Text;

namespace DbpCluster.Reporting.Plots.Tex;

/// <summary>Spells text and numbers for TeX. No character of a text can act as a command.</summary>
internal static class TexText
{
    /// <summary>What <see cref="Escape"/> relies on.</summary>
    public const string Macros = """
        % \dbpchar{code} takes a character from the typewriter font, because LaTeX's default text font lacks some of ASCII.
        \protected\def\dbpchar#1{{\usefont{OT1}{cmtt}{m}{n}\char#1\relax}}
        \protected\def\_{\dbpchar{95}}
        """;

    private static readonly Dictionary<char, string> Symbols = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩµ×±≤≥≈∞·→".Zip(
        ("alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon varphi chi psi "
        + "omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega mu times pm leq geq approx infty cdot rightarrow").Split(' '),
        (symbol, name) => (symbol, $@"$\{name}$"))
        .Concat([('−', "$-$"), ('°', @"$^\circ$"), ('²', "$^2$"), ('³', "$^3$"), ('…', @"\dots{}"), ('–', @"\textendash{}")])
        .ToDictionary();

    /// <summary>Whether pdflatex can set it with no further package. Of the Latin-1 letters, it lacks eth and thorn.</summary>
    public static bool CanWrite(Rune character) => character.IsAscii
        || (character.IsBmp && Symbols.ContainsKey((char)character.Value))
        || character.Value is >= 'À' and <= 'ÿ' and not ('Ð' or 'ð' or 'Þ' or 'þ' or '÷');

    public static string Literal(string text) => TextLayout.Literal(text, CanWrite);

    /// <summary>With a little more precision than pgfplots computes in.</summary>
    public static string Number(double value) => value.ToString("g9", CultureInfo.InvariantCulture);

    public static string Escape(string literal) => string.Concat(
        TextLayout.Shown(literal).Select((character, at) => Spell(character, at > 0 && literal[at - 1] == character)));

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
