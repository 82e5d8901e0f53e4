namespace DbpCluster.Phy.Numerics;

/// <summary>What numbers a field holds. A format spends no bit on the sign of a value that has none.</summary>
internal enum Domain
{
    /// <summary>A precision, an energy or a variance.</summary>
    NonNegative,
    Real,
    Complex,
}

/// <summary>One quantity of a message: its shape, its sign and its rate.</summary>
/// <param name="Series">Sets of values that may be unlike in scale, such as users. Formats scale each on its own.</param>
/// <param name="Domain">What a value is.</param>
/// <param name="Repeats">Values in each series, such as antennas. They are stored as [repeat][series].</param>
/// <param name="PerBlock">Whether it comes once per coherence block, rather than once per vector.</param>
internal sealed record Field(int Series, Domain Domain, int Repeats = 1, bool PerBlock = false)
{
    /// <summary>Whether its receiver needs only the sum over the repeats, and so may add them as they arrive.</summary>
    public bool IsSummed { get; init; }

    /// <summary>For labels of constellation points, the bits of each. They cross as those bits, in any number format.</summary>
    public int? LabelBits { get; private init; }

    /// <summary>Whether it has a value for each pair of streams. In a network, any other has a series for each stream.</summary>
    public bool IsOfPairs { get; private init; }

    /// <summary>Of a field per block: so many blocks in a row hold the same values, which cross a link once.</summary>
    public int SharedBy { get; private init; } = 1;

    /// <summary>The name of its own number format, where a plug-in has chosen one.</summary>
    public string? Format { get; init; }

    /// <summary>Whether it comes once per frame, as <see cref="FrameValues"/>.</summary>
    public bool PerFrame { get; init; }

    public bool IsComplex => Domain == Domain.Complex;

    public bool IsNonNegative => Domain == Domain.NonNegative;

    public int Parts => IsComplex ? 2 : 1;

    /// <summary>Reals per vector or block.</summary>
    public int Columns => Repeats * Series * Parts;

    public static Field NonNegative(int series, int repeats = 1) => new(series, Domain.NonNegative, repeats);

    public static Field Real(int series, int repeats = 1) => new(series, Domain.Real, repeats);

    public static Field Complex(int series, int repeats = 1) => new(series, Domain.Complex, repeats);

    public static Field Labels(int count, int bits) => NonNegative(1, count) with { LabelBits = bits };

    public static Field Pairs(int streams) => Complex(1, streams * (streams - 1) / 2) with { IsOfPairs = true };

    public Field OncePerBlock(int sharedBy = 1) => this with { PerBlock = true, SharedBy = sharedBy };

    /// <summary>How often it comes with so many vectors in so many blocks.</summary>
    public int CountIn(int vectors, int blocks) => PerFrame ? 1 : PerBlock ? (blocks + SharedBy - 1) / SharedBy : vectors;

    /// <summary>What is left of it on a link that carries only these streams. Null stands for all.</summary>
    public Field For(StreamSet? streams) => streams is null ? this
        : IsOfPairs ? this with { Repeats = Pairs(streams.Count).Repeats }
        : this with { Series = streams.Count };
}
