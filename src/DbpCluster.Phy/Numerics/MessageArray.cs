namespace DbpCluster.Phy.Numerics;

/// <summary>One quantity of a message, as a number format sees it: series of values of like scale.</summary>
internal abstract class MessageArray(Field field)
{
    public Field Field { get; } = field;

    /// <summary>Reals in one series, over the whole batch.</summary>
    public abstract int SeriesLength { get; }

    /// <summary>Room for this field in a batch.</summary>
    public static MessageArray Of(LaneLayout layout, Field field) =>
        field.PerFrame ? new FrameValues(field) : new LaneArray(layout, field);

    public abstract void ReadSeries(int series, Span<float> destination);

    public abstract void WriteSeries(int series, ReadOnlySpan<float> source);
}
