using DbpCluster.Phy.Numerics;

namespace DbpCluster.Emulation.Formats;

/// <summary>An encoded message, and how many of its values the format could not hold.</summary>
internal sealed record Payload(byte[] Bytes, int Clipped);

/// <summary>Turns an exchange's messages into bytes and back, for batches of one layout.</summary>
/// <remarks>
/// A payload is its arrays in order, each series by series, and nothing else: both ends know the shapes. So values of
/// unlike scale, such as precisions and means or strong and weak users, never share an exponent.
/// </remarks>
internal sealed class MessageCodec(NumberFormat format, LaneLayout layout)
{
    private readonly Dictionary<(int Place, Field Field), LaneArray> _decoded = [];
    private float[] _series = [];

    public Payload Encode(LaneArray[] message)
    {
        var bytes = GC.AllocateUninitializedArray<byte>(SizeOf(message));
        int at = 0, clipped = 0;
        foreach (var array in message)
        {
            var values = SeriesOf(array);
            var size = format.SizeOf(values.Length);
            for (var series = 0; series < array.Field.Series; series++, at += size)
            {
                array.ReadSeries(series, values);
                clipped += format.Encode(values, array.Field.IsNonNegative, bytes.AsSpan(at, size));
            }
        }

        return new Payload(bytes, clipped);
    }

    /// <summary>Decodes into arrays that the next call reuses.</summary>
    /// <exception cref="InvalidDataException">The payload is cut or too long.</exception>
    public LaneArray[] Decode(ReadOnlySpan<byte> bytes, Field[] fields)
    {
        LaneArray[] message = [.. fields.Select(ArrayFor)];
        if (bytes.Length != SizeOf(message))
        {
            throw new InvalidDataException($"A payload of {bytes.Length} bytes came where the exchange has {SizeOf(message)}.");
        }

        foreach (var array in message)
        {
            var values = SeriesOf(array);
            var size = format.SizeOf(values.Length);
            for (var series = 0; series < array.Field.Series; series++, bytes = bytes[size..])
            {
                format.Decode(bytes[..size], array.Field.IsNonNegative, values);
                array.WriteSeries(series, values);
            }
        }

        return message;
    }

    private int SizeOf(LaneArray[] message) => message.Sum(array => array.Field.Series * format.SizeOf(array.SeriesLength));

    private LaneArray ArrayFor(Field field, int place) =>
        _decoded.TryGetValue((place, field), out var array) ? array : _decoded[(place, field)] = new LaneArray(layout, field);

    private Span<float> SeriesOf(LaneArray array)
    {
        _series = _series.Length < array.SeriesLength ? new float[array.SeriesLength] : _series;
        return _series.AsSpan(0, array.SeriesLength);
    }
}
