using System.Globalization;
using System.Numerics;

namespace DbpCluster.Arrays.Csv;

/// <summary>A real or complex number as MATLAB, Python, Julia or a spreadsheet writes it.</summary>
internal static class CsvNumber
{
    /// <summary>Whether the text has an imaginary unit, given that it is a number.</summary>
    public static bool IsComplex(string cell) => UnitLength(cell.AsSpan().TrimEnd(") ")) > 0;

    /// <summary>Takes either a point or a comma for the decimal mark.</summary>
    public static bool TryParse(string cell, out Complex value)
    {
        value = default;
        var text = cell.Replace(',', '.').AsSpan();

        // Brackets around a real number are not removed: in a spreadsheet they can mean a minus.
        if (text is ['(', .. var inner, ')'] && IsComplex(cell))
        {
            text = inner.Trim();
        }

        var unit = UnitLength(text);
        if (unit == 0)
        {
            var isReal = TryParsePart(text, whenBare: null, out var number);
            value = number;
            return isReal;
        }

        text = text[..^unit].TrimEnd(" *");
        var (split, real) = (StartOfImaginary(text), 0.0);
        if ((split > 0 && !TryParsePart(text[..split], whenBare: null, out real))
            || !TryParsePart(text[split..], whenBare: 1, out var imaginary))
        {
            return false;
        }

        value = new Complex(real, imaginary);
        return true;
    }

    // A capital I alone is more likely the heading of in-phase samples.
    private static int UnitLength(ReadOnlySpan<char> text) =>
        text is [.., 'i' or 'j'] or [_, .., 'I' or 'J'] ? 1 : text is [_, .., 'i', 'm'] ? 2 : 0;

    /// <summary>The first sign that neither starts the text nor belongs to an exponent.</summary>
    private static int StartOfImaginary(ReadOnlySpan<char> text)
    {
        for (var i = 1; i < text.Length; i++)
        {
            if (text[i] is '+' or '-' && text[i - 1] is not ('e' or 'E'))
            {
                return i;
            }
        }

        return 0;
    }

    private static bool TryParsePart(ReadOnlySpan<char> text, double? whenBare, out double value)
    {
        text = text.Trim();
        var sign = text.StartsWith('-') ? -1 : 1;
        text = text is ['+' or '-', .. var unsigned] ? unsigned.Trim() : text;
        var special = text.IsEmpty ? whenBare : text is "inf" or "Inf" or "INF" ? double.PositiveInfinity : null;
        var isNumber = double.TryParse(
            text, NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent, CultureInfo.InvariantCulture, out value);
        value = sign * (special ?? value);
        return isNumber || special is not null;
    }
}
