using static DbpCluster.Reporting.Plots.Tex.TexText;

namespace DbpCluster.Reporting.Plots.Tex;

/// <summary>The legend and the footnotes, centred in the column under the axes.</summary>
internal sealed class TexLegend(ChartLayout layout, PanelFrame frame)
{
    // The same series may be listed twice, and has one entry.
    private readonly Dictionary<string, int> _unwritten =
        layout.Named.Index().ToDictionary(each => each.Item.Name, each => each.Index);

    private string Centre => $@"xshift=\dimexpr0.5\columnwidth-{Points(frame.Area.Left)}\relax";

    public IEnumerable<string> Options()
    {
        var (legend, sample) = (layout.Legend, ChartDrawing.SampleWidth);
        return
        [
            $"legend columns={legend.Widths.Count}, legend cell align=left",
            $"legend style={{at={{(0,0)}}, anchor=north, {Centre}, yshift={Points(frame.Area.Bottom - frame.Bounds.Bottom)}",
            $"  draw=none, fill=none, inner sep=0pt, nodes={{inner sep=0pt, text depth=}}",
            $"  font={Font(legend.Size, legend.LineHeight)}",
            $"  column sep={Share(ChartDrawing.SampleGap)}, "
                + $"/tikz/every even column/.append style={{column sep={Share(TextColumns.Gap)}}}}}",
            @"legend image code/.code={\draw[#1, mark repeat=2, mark phase=2] plot coordinates "
                + $"{{(0pt,0pt) ({Share(sample / 2)},0pt) ({Share(sample)},0pt)}};}}",
        ];
    }

    /// <summary>The series' name as TeX, the first time that it is asked for. Otherwise, or if it has none, null.</summary>
    public string? EntryOf(Series series) => _unwritten.Remove(series.Name, out var index) ? Cell(layout.Legend, index) : null;

    public IEnumerable<string> Footnotes()
    {
        var notes = layout.Footnotes;
        var columns = string.Join($@"@{{\hspace{{{Share(TextColumns.Gap)}}}}}", notes.Widths.Select(_ => 'l'));
        return notes.Entries.Count == 0 ? [] :
        [
            $@"\node[anchor=north, {Centre}, inner xsep=0pt, text=dbp ink, font={Font(notes.Size, notes.LineHeight)}]",
            "  at (current axis.south west |- current bounding box.south)",
            $@"  {{\begin{{tabular}}{{@{{}}{columns}@{{}}}}",
            .. Enumerable.Range(0, notes.Entries.Count).Select(index => Cell(notes, index)).Chunk(notes.Widths.Count)
                .Select(row => $@"  {string.Join(" & ", row)}\\"),
            @"  \end{tabular}};",
        ];
    }

    private static string Cell(TextColumns columns, int index)
    {
        // The document's font may be wider than the one measured, so the columns share out the room that is left over.
        var spare = (columns.Room - columns.Span) / columns.Widths.Count;
        var width = columns.Widths[index % columns.Widths.Count] - columns.Indent + spare;
        var lines = columns.Entries[index].Select(line => @"\strut" + Fitted(line, Share(width))).ToList();
        return lines is [var only] ? only : $@"\vtop{{{string.Concat(lines.Select(line => $@"\hbox{{{line}}}"))}}}";
    }
}
