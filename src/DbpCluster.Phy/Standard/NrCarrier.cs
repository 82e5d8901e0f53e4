namespace DbpCluster.Phy.Standard;

/// <summary>An NR carrier with the normal cyclic prefix, and our layout of its slot.</summary>
/// <param name="Bandwidth">In Hz.</param>
/// <param name="Spacing">Between subcarriers, in Hz.</param>
/// <param name="Frequency">In Hz. It turns a speed into a Doppler shift.</param>
/// <param name="Prbs">The physical resource blocks that are emulated.</param>
internal sealed record NrCarrier(double Bandwidth, double Spacing, double Frequency, int Prbs)
{
    public const int SubcarriersPerPrb = 12;
    public const int MostPrbs = 273;
    public const int SlotSymbols = 14;

    /// <summary>The normal cyclic prefix, as a share of a symbol without it: TS 38.211 5.3.1.</summary>
    public const double CyclicPrefix = 144.0 / 2048;

    private const double SpeedOfLightKmh = 299_792_458 * 3.6;

    // TS 38.104 table 5.3.2-1: each bandwidth's PRBs at 15, 30 and 60 kHz. 0 is a pair that it does not have.
    private static readonly (int Megahertz, int[] Prbs)[] Bandwidths =
    [
        (3, [15, 0, 0]), (5, [25, 11, 0]), (10, [52, 24, 11]), (15, [79, 38, 18]), (20, [106, 51, 24]), (25, [133, 65, 31]),
        (30, [160, 78, 38]), (35, [188, 92, 44]), (40, [216, 106, 51]), (45, [242, 119, 58]), (50, [270, 133, 65]),
        (60, [0, 162, 79]), (70, [0, 189, 93]), (80, [0, 217, 107]), (90, [0, 245, 121]), (100, [0, 273, 135]),
    ];

    public static double[] Spacings { get; } = [15e3, 30e3, 60e3];

    public static ReadOnlySpan<int> DataSymbols => [0, 1, 3, 4, 5, 6, 7, 8, 9, 10, 12, 13];

    public static ReadOnlySpan<int> PilotSymbols => [2, 11];

    public int Subcarriers => Prbs * SubcarriersPerPrb;

    public double SlotsPerSecond => Spacing / 15;

    /// <summary>The whole carrier's data vectors a second.</summary>
    public double SymbolRate => PrbsOf(Bandwidth, Spacing) * SubcarriersPerPrb * DataSymbols.Length * SlotsPerSecond;

    /// <summary>Data vectors a second and hertz of the occupied subcarriers. The rest goes to pilots and the prefix.</summary>
    public double VectorsPerHertz => DataSymbols.Length * SlotsPerSecond / Spacing;

    /// <summary>The PRBs of a whole carrier, or 0 where the spacing does not have that bandwidth.</summary>
    public static int PrbsOf(double bandwidth, double spacing) =>
        Array.Find(Bandwidths, row => row.Megahertz * 1e6 == bandwidth).Prbs?[Array.IndexOf(Spacings, spacing)] ?? 0;

    public static IEnumerable<int> MegahertzAt(double spacing) =>
        Bandwidths.Select(row => row.Megahertz).Where(megahertz => PrbsOf(megahertz * 1e6, spacing) > 0);

    /// <summary>The largest Doppler shift at that speed, in turns from one symbol to the next.</summary>
    public double DopplerTurns(double speedKmh) => speedKmh / SpeedOfLightKmh * Frequency / (SlotsPerSecond * SlotSymbols);
}
