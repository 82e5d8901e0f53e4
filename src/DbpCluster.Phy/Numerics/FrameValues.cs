using System.Numerics;
using System.Runtime.InteropServices;

namespace DbpCluster.Phy.Numerics;

/// <summary>A quantity that crosses once in a frame, as [series][repeat][part].</summary>
internal sealed class FrameValues(Field field, float[] values) : MessageArray(field)
{
    /// <summary>A list of reals.</summary>
    public FrameValues(float[] values)
        : this(Field.Real(1, values.Length), values)
    {
    }

    public FrameValues(Field field)
        : this(field, new float[field.Columns])
    {
    }

    public float[] Values => values;

    public Span<Vector2> Complexes => MemoryMarshal.Cast<float, Vector2>(values.AsSpan());

    public override int SeriesLength => Field.Repeats * Field.Parts;

    public override void ReadSeries(int series, Span<float> destination) =>
        values.AsSpan(series * SeriesLength, SeriesLength).CopyTo(destination);

    public override void WriteSeries(int series, ReadOnlySpan<float> source) =>
        source.CopyTo(values.AsSpan(series * SeriesLength));
}
