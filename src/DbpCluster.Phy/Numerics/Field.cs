namespace DbpCluster.Phy.Numerics;

/// <summary>The shape of one quantity, per symbol vector or per coherence block.</summary>
/// <param name="Series">Sets of values that may be unlike in scale, such as users. Formats scale each on its own.</param>
/// <param name="IsComplex">Whether a value is two reals.</param>
/// <param name="Repeats">Values in each series, such as antennas. They are stored as [repeat][series].</param>
/// <param name="PerBlock">Whether the quantity holds for a whole coherence block.</param>
internal sealed record Field(int Series, bool IsComplex, int Repeats = 1, bool PerBlock = false)
{
    public int Parts => IsComplex ? 2 : 1;

    /// <summary>Reals per vector or block.</summary>
    public int Columns => Repeats * Series * Parts;

    /// <summary>Every real quantity here is a precision, an energy or a variance.</summary>
    public bool IsNonNegative => !IsComplex;

    public static Field Real(int series, int repeats = 1) => new(series, IsComplex: false, repeats);

    public static Field Complex(int series, int repeats = 1) => new(series, IsComplex: true, repeats);

    public Field OncePerBlock() => this with { PerBlock = true };
}
