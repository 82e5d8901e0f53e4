using System.Globalization;
using System.Text;
using UglyToad.PdfPig.Fonts.Standard14Fonts;
using UglyToad.PdfPig.Fonts.TrueType;
using UglyToad.PdfPig.Fonts.TrueType.Parser;
using UglyToad.PdfPig.Writer;

namespace DbpCluster.Reporting.Plots.Pdf;

/// <summary>A document's typeface: a subset of a TrueType file, or else the Helvetica that every PDF reader supplies.</summary>
internal sealed class PdfFont
{
    // PdfPig numbers a subset's characters with one byte.
    private const int MostBeyondAscii = 120;

    private readonly TrueTypeFont? _trueType;
    private readonly HashSet<Rune> _beyondAscii = [new('−'), new('…')];

    public PdfFont(PdfDocumentBuilder document, IEnumerable<string> files)
    {
        var file = files.Select(Read).FirstOrDefault(file => file is not null);
        _trueType = file?.Font;
        Added = file is var (bytes, _) ? document.AddTrueTypeFont(bytes) : document.AddStandard14Font(Standard14Font.Helvetica);
    }

    public PdfDocumentBuilder.AddedFont Added { get; }

    /// <summary>Whether it can write the character. If so, the character takes a place in the subset.</summary>
    /// <remarks>Invisible characters would seem dropped, and right-to-left scripts would come out backwards.</remarks>
    public bool Has(Rune character) => character.IsAscii || _beyondAscii.Contains(character)
        || (character is { IsBmp: true, Value: not ((>= 0x0590 and <= 0x08FF) or (>= 0xFB1D and <= 0xFEFF)) }
            && Rune.GetUnicodeCategory(character) != UnicodeCategory.Format
            && _trueType?.WindowsUnicodeCMap?.CharacterCodeToGlyphIndex(character.Value) > 0
            && _beyondAscii.Count < MostBeyondAscii && _beyondAscii.Add(character));

    // Helvetica's standard encoding has no minus sign. Its en dash looks the same.
    public string Spell(string text) => _trueType is null ? text.Replace('−', '–') : text;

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
