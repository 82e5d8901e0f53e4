namespace DbpCluster.Phy.Numerics;

/// <summary>A message that crosses once in a frame: a list of reals, which no number format rounds.</summary>
internal sealed class FrameValues(float[] values) : MessageArray(Field.Real(1, values.Length))
{
    public float[] Values => values;

    public override int SeriesLength => values.Length;

    public override void ReadSeries(int series, Span<float> destination) => values.CopyTo(destination);

    public override void WriteSeries(int series, ReadOnlySpan<float> source) => source.CopyTo(values);
}
