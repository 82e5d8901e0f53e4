namespace DbpCluster.Phy.Numerics;

/// <summary>One quantity of a message, as a number format sees it: series of values of like scale.</summary>
internal abstract class MessageArray(Field field)
{
    public Field Field { get; } = field;

    /// <summary>Reals in one series, over the whole batch.</summary>
    public abstract int SeriesLength { get; }

    public abstract void ReadSeries(int series, Span<float> destination);

    public abstract void WriteSeries(int series, ReadOnlySpan<float> source);
}
