namespace DbpCluster.Reporting.Plots;

/// <summary>A legend or footnotes, set row by row in as many columns as fit.</summary>
internal sealed class TextColumns
{
    public const double Gap = 16;

    private const int MostColumns = 8;
    private const int MostLines = 3;

    /// <param name="texts">Literal texts.</param>
    /// <param name="room">For all columns together.</param>
    /// <param name="indent">Left free before each text, for a sample of its line.</param>
    /// <param name="size">The font's size.</param>
    public TextColumns(IReadOnlyList<string> texts, double room, double indent, double size)
    {
        double[] WidthsOf(int count) => [.. Enumerable.Range(0, count).Select(column => indent + texts
            .Where((_, index) => index % count == column).Max(text => Math.Min(Lettering.Width(text, size), room - indent)))];

        (Room, Indent, Size) = (room, indent, size);
        Widths = Enumerable.Range(1, Math.Min(texts.Count, MostColumns)).Select(WidthsOf)
            .LastOrDefault(widths => widths.Length == 1 || SpanOf(widths) <= room) ?? [room];
        Entries = [.. texts.Select(text => Lettering.Wrap(text, room - indent, size, MostLines))];
    }

    public double Room { get; }

    public double Indent { get; }

    public double Size { get; }

    public double LineHeight { get; init; } = Lettering.LineHeight;

    public double RowGap { get; init; } = 2;

    /// <summary>Of each column, with its indent.</summary>
    public IReadOnlyList<double> Widths { get; }

    /// <summary>Each text's lines.</summary>
    public IReadOnlyList<List<string>> Entries { get; }

    public double Span => SpanOf(Widths);

    private static double SpanOf(IReadOnlyList<double> widths) => widths.Sum() + (Gap * (widths.Count - 1));
}
