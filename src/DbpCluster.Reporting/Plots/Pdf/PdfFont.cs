using System.Globalization;
using System.Text;
using UglyToad.PdfPig.Fonts.Standard14Fonts;
using UglyToad.PdfPig.Fonts.TrueType;
using UglyToad.PdfPig.Fonts.TrueType.Parser;
using UglyToad.PdfPig.Writer;

namespace DbpCluster.Reporting.Plots.Pdf;

/// <summary>A document's typeface: subsets of a TrueType file, or else the Helvetica that every PDF reader supplies.</summary>
internal sealed class PdfFont
{
    // PdfPig numbers a subset's characters with one byte.
    private const int MostInASubset = 200;

    private readonly PdfDocumentBuilder _document;
    private readonly (byte[] Bytes, TrueTypeFont Font)? _file;
    private readonly HashSet<char> _inSubset = [];
    private PdfDocumentBuilder.AddedFont? _added;

    public PdfFont(PdfDocumentBuilder document, IEnumerable<string> files) =>
        (_document, _file) = (document, files.Select(Read).FirstOrDefault(file => file is not null));

    public bool Has(Rune character)
    {
        // Invisible characters would seem dropped, and right-to-left scripts would come out backwards.
        if (!character.IsBmp || Rune.GetUnicodeCategory(character) == UnicodeCategory.Format
            || character.Value is (>= 0x0590 and <= 0x08FF) or (>= 0xFB1D and <= 0xFEFF))
        {
            return false;
        }

        return _file is { } file
            ? file.Font.WindowsUnicodeCMap?.CharacterCodeToGlyphIndex(character.Value) > 0
            : character.IsAscii || character.Value is '−' or '–' or '…';
    }

    /// <summary>The font to write a line in, and the line as that font spells it.</summary>
    public (PdfDocumentBuilder.AddedFont Font, string Text) For(string text)
    {
        if (_file is not { } file)
        {
            // The standard encoding has no minus sign. Its en dash looks the same.
            return (_added ??= _document.AddStandard14Font(Standard14Font.Helvetica), text.Replace('−', '–'));
        }

        if (_added is null || _inSubset.Union(text).Count() > MostInASubset)
        {
            _added = _document.AddTrueTypeFont(file.Bytes);
            _inSubset.Clear();
        }

        _inSubset.UnionWith(text);
        return (_added, text);
    }

    private static (byte[] Bytes, TrueTypeFont Font)? Read(string file)
    {
        try
        {
            var bytes = File.ReadAllBytes(file);
            using var trial = new PdfDocumentBuilder();
            trial.AddPage(1, 1).AddText("Aa0−…", 1, default, trial.AddTrueTypeFont(bytes));
            trial.Build();
            return (bytes, TrueTypeFontParser.Parse(new TrueTypeDataBytes(bytes)));
        }
        catch (Exception failure) when (failure is not OutOfMemoryException)
        {
            // PdfPig reports a damaged font with exceptions of many types. The next font, or Helvetica, will serve.
            return null;
        }
    }
}
