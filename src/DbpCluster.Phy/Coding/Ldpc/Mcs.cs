using DbpCluster.Phy.Standard;

namespace DbpCluster.Phy.Coding.Ldpc;

/// <summary>A modulation and coding scheme: a row of TS 38.214 tables 5.1.3.1-1 to -3.</summary>
/// <param name="Table">1, 2 or 3.</param>
/// <param name="Index">Its row.</param>
/// <param name="BitsPerSymbol">The modulation order.</param>
/// <param name="RateIn2048ths">The target code rate. The tables give 1,024ths, and two of those are halves.</param>
internal sealed record Mcs(int Table, int Index, int BitsPerSymbol, int RateIn2048ths)
{
    /// <summary>Up to this size a transport block comes from a table, and has the short CRC.</summary>
    public const int LargestSmallBlock = 3824;

    private const int Whole = 2048;

    private static readonly int[] SmallBlocks = [.. StandardTable.Read("tbs-small").Select(row => row.Whole("tbs"))];

    public static IReadOnlyList<Mcs> All { get; } =
    [
        .. StandardTable.Read("mcs").Select(row => new Mcs(
            row.Whole("table"), row.Whole("index"), row.Whole("modulation_order"), (int)(2 * row.Number("rate_x1024")))),
    ];

    public double Rate => (double)RateIn2048ths / Whole;

    /// <exception cref="BadInputException">The table has no such row.</exception>
    public static Mcs Of(int table, int index) =>
        All.FirstOrDefault(mcs => mcs.Table == table && mcs.Index == index) ?? throw new BadInputException(
            $"mcs is {index}, but mcs_table {table} has only 0 to {All.Last(mcs => mcs.Table == table).Index}.");

    /// <summary>The transport block size for so many resource elements, over all layers: TS 38.214 5.1.3.2.</summary>
    /// <remarks>N_info is held in 2,048ths of a bit, so that a tie in the rounding is seen exactly, and goes upwards.</remarks>
    public int TransportBlockSize(int resourceElements)
    {
        var info = (long)resourceElements * BitsPerSymbol * RateIn2048ths;
        if (info <= LargestSmallBlock * Whole)
        {
            var small = Math.Max(3, (int)long.Log2(info / Whole) - 6);
            return SmallBlocks.First(size => size >= info / Whole >> small << small);
        }

        var withoutCrc = info - (24 * Whole);
        var shift = (int)long.Log2(withoutCrc / Whole) - 5;
        var withCrc = (int)Math.Max(3840, (withoutCrc + ((long)Whole << (shift - 1))) / Whole >> shift << shift) + 24;
        var codeBlocks = Rate <= 0.25 ? Ceiling(withCrc, 3816) : withCrc - 24 > 8424 ? Ceiling(withCrc, 8424) : 1;
        return (8 * codeBlocks * Ceiling(withCrc, 8 * codeBlocks)) - 24;
    }

    private static int Ceiling(int value, int divisor) => (value + divisor - 1) / divisor;
}
