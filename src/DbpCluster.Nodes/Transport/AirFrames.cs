namespace DbpCluster.Nodes.Transport;

/// <summary>
/// Tells the frames that stand for the air from the interconnect's, so that every wire byte is counted as one of them.
/// </summary>
/// <remarks>
/// The serializer puts a mark before such a message. Protobuf's own reader would copy a frame once for each level around that,
/// so the few fields on the way are read here.
/// </remarks>
internal static class AirFrames
{
    /// <summary>No output of Hyperion begins with this byte.</summary>
    public const byte Mark = 0xA1;

    private const int HasLength = 2;

    // The fields of Akka's WireFormats.proto: payload, envelope, message, and that message's bytes.
    public static bool Holds(ReadOnlySpan<byte> frame) => Field(Field(Field(Field(frame, 1), 2), 2), 1) is [Mark, ..];

    /// <summary>A field that has a length. It is empty where there is none, or one of another type comes first.</summary>
    private static ReadOnlySpan<byte> Field(ReadOnlySpan<byte> message, int number)
    {
        while (message is [var tag, .. var rest] && (tag & 7) == HasLength)
        {
            var (length, digits) = (0L, 0);
            do
            {
                length |= (long)(digits < rest.Length ? rest[digits] & 0x7F : 0) << (7 * digits);
            }
            while (digits++ < rest.Length && digits < 5 && rest[digits - 1] > 0x7F);

            if (digits + length > rest.Length)
            {
                break;
            }

            if (tag >> 3 == number)
            {
                return rest.Slice(digits, (int)length);
            }

            message = rest[(digits + (int)length)..];
        }

        return [];
    }
}
