using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Emulation.Formats;

/// <summary>An encoded message, and how many of its values the format could not hold.</summary>
/// <remarks>A plug-in's has a <paramref name="Manifest"/> of its arrays, which travels beside it and is no payload.</remarks>
internal sealed record Payload(byte[] Bytes, int Clipped, string? Manifest = null)
{
    public Arrival OnArrival => new(new(Bytes), Manifest);
}

/// <summary>A <see cref="Payload"/> in the pieces in which it came.</summary>
internal readonly record struct Arrival(ReadOnlySequence<byte> Bytes, string? Manifest = null)
{
    /// <summary>Whether nothing came, since a plug-in's cluster has transmitted in place of a message.</summary>
    public bool IsNothing { get; init; }
}

/// <summary>Turns an exchange's messages into bytes and back, for batches of one layout.</summary>
/// <remarks>
/// A payload is its arrays in order, each series by series, and nothing else. So values of unlike scale, such as precisions
/// and means or strong and weak users, never share an exponent. Where a link carries only some streams, the series of the
/// others are left out, and arrive as zeros.
/// </remarks>
internal sealed class MessageCodec(NumberFormat ofReals, LaneLayout layout)
{
    private readonly Dictionary<(int Place, Field Field), MessageArray> _decoded = [];
    private float[] _series = [];
    private byte[] _joined = [];
    private float[] _reordered = [];

    /// <summary>
    /// If given, the batch's vectors in the order in which complex values go, each as its real and its imaginary part.
    /// </summary>
    /// <remarks>By symbol and then by subcarrier, that makes a block of <c>bfp</c> one PRB.</remarks>
    public int[]? Order { get; init; }

    /// <summary>Whether its arrays go vector by vector, or block by block. That is faster, and is only for <c>f32</c>.</summary>
    private bool IsByItem { get; init; }

    /// <summary>A codec for what is to arrive as it was sent.</summary>
    public static MessageCodec Exact(LaneLayout layout) => new(NumberFormat.F32, layout) { IsByItem = true };

    /// <summary>The bytes that a field takes in a payload.</summary>
    public int SizeOf(Field field) => field.Series * FormatOf(field).SizeOf(LengthOf(field));

    /// <summary>The bytes of a payload about these streams, or with null about all.</summary>
    public int SizeOf(Field[] fields, StreamSet? streams)
    {
        var size = 0;
        foreach (var field in fields)
        {
            size += SizeOf(field.For(streams));
        }

        return size;
    }

    [MethodImpl(Lanes.Kernel)]
    public Payload Encode(MessageArray[] message, StreamSet? streams = null)
    {
        var bytes = GC.AllocateUninitializedArray<byte>(SizeOf(Array.ConvertAll(message, array => array.Field), streams));
        int at = 0, clipped = 0;
        foreach (var array in message)
        {
            if (Verbatim(array) is { } whole)
            {
                MemoryMarshal.AsBytes(whole.AsSpan()).CopyTo(bytes.AsSpan(at));
                at += SizeOf(array.Field);
                continue;
            }

            if (IsByItem)
            {
                ((LaneArray)array).Read(MemoryMarshal.Cast<byte, float>(bytes.AsSpan(at)));
                at += SizeOf(array.Field);
                continue;
            }

            var (format, sent) = (FormatOf(array.Field), array.Field.For(streams));
            var values = SeriesOf(sent);
            var size = format.SizeOf(values.Length);
            for (var series = 0; series < sent.Series; series++, at += size)
            {
                var place = bytes.AsSpan(at, size);
                array.ReadSeries(
                    PlaceOf(series, sent, streams), format.IsVerbatim ? MemoryMarshal.Cast<byte, float>(place) : values);
                clipped +=
                    format.IsVerbatim ? 0 : format.Encode(Reordered(values, sent, toLink: true), sent.IsNonNegative, place);
            }
        }

        return new Payload(bytes, clipped, message is BlockArray[] named ? ArrayHead.Manifest(named) : null);
    }

    /// <summary>Decodes what the manifest says, or else these fields.</summary>
    public MessageArray[] Unpack(Arrival payload, Field[] fields, StreamSet? streams = null)
    {
        if (payload.Manifest is null)
        {
            return Array.Exists(fields, field => field.PerFrame)
                ? Decode(payload.Bytes, fields, ArrayFor<MessageArray>, streams)
                : Decode(payload.Bytes, fields, ArrayFor<LaneArray>, streams);
        }

        var heads = ArrayHead.In(payload.Manifest);
        return Decode(
            payload.Bytes, Array.ConvertAll(heads, BlockArray.FieldOf), (_, place) => new BlockArray(heads[place]), null);
    }

    /// <summary>Decodes into arrays that the next call reuses. A field that is summed comes out with one repeat.</summary>
    /// <param name="bytes">In the pieces in which they came.</param>
    /// <param name="fields">What they hold.</param>
    /// <exception cref="InvalidDataException">The payload is cut or too long.</exception>
    public LaneArray[] Decode(ReadOnlySequence<byte> bytes, Field[] fields) => Decode(bytes, fields, ArrayFor<LaneArray>, null);

    /// <summary>Does to an array what crossing a link would.</summary>
    public void Round(LaneArray array) => Decode(new(Encode([array]).Bytes), [array.Field], (_, _) => array, null);

    /// <summary>Cuts a payload about some streams, or with null about all, down to fewer. Nothing is rounded again.</summary>
    public byte[] Narrow(ReadOnlySequence<byte> bytes, Field[] fields, StreamSet? from, StreamSet to)
    {
        var (part, at) = (GC.AllocateUninitializedArray<byte>(SizeOf(fields, to)), 0);
        foreach (var field in fields)
        {
            var size = SizeOf(field with { Series = 1 });
            for (var series = 0; series < field.For(from).Series; series++, bytes = bytes.Slice(size))
            {
                if (to.Mask[PlaceOf(series, field, from)])
                {
                    bytes.Slice(0, size).CopyTo(part.AsSpan(at));
                    at += size;
                }
            }
        }

        return part;
    }

    /// <summary>The place in its array of a payload's series.</summary>
    private static int PlaceOf(int series, Field field, StreamSet? streams) =>
        streams is null || field.IsOfPairs ? series : streams.Members[series];

    [MethodImpl(Lanes.Kernel)]
    private T[] Decode<T>(ReadOnlySequence<byte> bytes, Field[] fields, Func<Field, int, T> arrayFor, StreamSet? streams)
        where T : MessageArray
    {
        if (SizeOf(fields, streams) is var expected && bytes.Length != expected)
        {
            throw new InvalidDataException($"A payload of {bytes.Length} bytes came where the exchange has {expected}.");
        }

        var message = new T[fields.Length];
        for (var place = 0; place < fields.Length; place++)
        {
            var (field, array) = (fields[place], message[place] = arrayFor(fields[place], place));
            if (Verbatim(array) is { } whole)
            {
                bytes.Slice(0, SizeOf(field)).CopyTo(MemoryMarshal.AsBytes(whole.AsSpan()));
                bytes = bytes.Slice(SizeOf(field));
                continue;
            }

            if (IsByItem && array is LaneArray lanes)
            {
                lanes.Write(MemoryMarshal.Cast<byte, float>(InOnePiece(bytes.Slice(0, SizeOf(field)))), field.Columns);
                bytes = bytes.Slice(SizeOf(field));
                continue;
            }

            if (streams is not null && !field.IsOfPairs)
            {
                (array as LaneArray)?.All.Clear();
            }

            var sent = field.For(streams);
            var values = SeriesOf(sent);
            var size = FormatOf(field).SizeOf(values.Length);
            for (var series = 0; series < sent.Series; series++, bytes = bytes.Slice(size))
            {
                var decoded = Decode(InOnePiece(bytes.Slice(0, size)), field, values);
                array.WriteSeries(
                    PlaceOf(series, field, streams),
                    field.IsSummed ? AddRepeats(decoded, values[..array.SeriesLength]) : decoded);
            }
        }

        return message;
    }

    /// <summary>Adds up runs as long as <paramref name="sums"/>, which may be the first of them.</summary>
    [MethodImpl(Lanes.Kernel)]
    private static Span<float> AddRepeats(ReadOnlySpan<float> values, Span<float> sums)
    {
        values[..sums.Length].CopyTo(sums);
        var registers = Lanes.In(sums);
        for (var start = sums.Length; start < values.Length; start += sums.Length)
        {
            var run = values.Slice(start, sums.Length);
            Lanes.Add(MemoryMarshal.Cast<float, Vector<float>>(run), registers);
            for (var i = registers.Length * Lanes.Count; i < sums.Length; i++)
            {
                sums[i] += run[i];
            }
        }

        return sums;
    }

    // Without exponents the order of the values does not matter, so a plug-in's arrays stay in their own.
    private float[]? Verbatim(MessageArray array) =>
        array is BlockArray own && FormatOf(own.Field).IsVerbatim ? own.Values : null;

    private ReadOnlySpan<float> Decode(ReadOnlySpan<byte> series, Field field, Span<float> room)
    {
        var format = FormatOf(field);
        if (format.IsVerbatim)
        {
            return MemoryMarshal.Cast<byte, float>(series);
        }

        format.Decode(series, field.IsNonNegative, room);
        return Reordered(room, field, toLink: false);
    }

    /// <summary>Takes a series from [part][vector] to the link's <see cref="Order"/>, or back.</summary>
    [MethodImpl(Lanes.Kernel)]
    private Span<float> Reordered(Span<float> values, Field field, bool toLink)
    {
        if (Order is not { } order || field is not { IsComplex: true, PerBlock: false, PerFrame: false })
        {
            return values;
        }

        var result = _reordered = _reordered.Length == values.Length ? _reordered : new float[values.Length];
        for (var at = 0; at < values.Length; at++)
        {
            var place = ((at & 1) * order.Length) + order[at >> 1];
            result[toLink ? at : place] = values[toLink ? place : at];
        }

        return result;
    }

    private ReadOnlySpan<byte> InOnePiece(ReadOnlySequence<byte> bytes)
    {
        if (bytes.IsSingleSegment)
        {
            return bytes.FirstSpan;
        }

        _joined = _joined.Length < bytes.Length ? new byte[bytes.Length] : _joined;
        bytes.CopyTo(_joined);
        return _joined.AsSpan(0, (int)bytes.Length);
    }

    private NumberFormat FormatOf(Field field) =>
        field.Format is { } own ? NumberFormat.Named(own) : LabelFormat.Or(ofReals, field);

    private int LengthOf(Field field) => field.Repeats * field.Parts * field.CountIn(layout.Vectors, layout.Blocks);

    private T ArrayFor<T>(Field field, int place)
        where T : MessageArray
    {
        field = field.IsSummed ? field with { Repeats = 1, IsSummed = false } : field;
        return (T)(_decoded.GetValueOrDefault((place, field)) ?? (_decoded[(place, field)] = MessageArray.Of(layout, field)));
    }

    private Span<float> SeriesOf(Field field)
    {
        _series = _series.Length < LengthOf(field) ? new float[LengthOf(field)] : _series;
        return _series.AsSpan(0, LengthOf(field));
    }
}
