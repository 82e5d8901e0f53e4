using System.Text.RegularExpressions;

namespace DbpCluster.Arrays.Csv;

/// <summary>Complex values as C++, Fortran and Octave print them: <c>(1.5,-2)</c>.</summary>
internal static partial class BracketPairs
{
    private const string Number = @"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|[-+]?(?i:nan|inf)";

    /// <summary>The text with each pair written as <c>(1.5-2i)</c>.</summary>
    /// <remarks>
    /// To an accountant with decimal commas, <c>(1,5)</c> is -1.5. So whole numbers alone are taken for pairs only in a table
    /// that has nothing else, and no semicolons.
    /// </remarks>
    public static string Rewrite(string text)
    {
        if (!text.Contains('(') || !Pair().IsMatch(text))
        {
            return text;
        }

        var arePairs = Pair().Matches(text).Any(pair => pair.ValueSpan.ContainsAny(".-+ "))
            || !Pair().Replace(text, "").Any(letter => letter == ';' || char.IsAsciiDigit(letter));
        return arePairs ? Pair().Replace(text, pair => Sum(pair.Groups[1].Value, pair.Groups[2].Value)) : text;

        static string Sum(string real, string imaginary) => $"({real}{(imaginary[0] is '-' or '+' ? "" : "+")}{imaginary}i)";
    }

    [GeneratedRegex($@"\([ ]*({Number})[ ]*,[ ]*({Number})[ ]*\)")]
    private static partial Regex Pair();
}
