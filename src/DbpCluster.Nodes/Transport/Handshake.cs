using Google.Protobuf;

namespace DbpCluster.Nodes.Transport;

/// <summary>Reads the first frame of an Akka.Remote connection, whose own classes for it are internal.</summary>
internal static class Handshake
{
    /// <summary>The address that the peer advertises, or null if the frame is no handshake.</summary>
    public static Endpoint? Origin(ByteString frame)
    {
        // The fields of Akka's WireFormats.proto: instruction, handshake info and origin, then host name and port.
        try
        {
            var origin = Field(Field(Field(frame, 2)?.ReadBytes(), 2)?.ReadBytes(), 1)?.ReadBytes();
            return Field(origin, 2)?.ReadString() is { } host && Field(origin, 3)?.ReadUInt32() is { } port
                && Uri.CheckHostName(host) != UriHostNameType.Unknown
                ? new Endpoint(host, (int)port)
                : null;
        }
        catch (Exception error) when (error is InvalidProtocolBufferException or InvalidOperationException)
        {
            return null;
        }
    }

    private static CodedInputStream? Field(ByteString? message, int number)
    {
        var input = message?.CreateCodedInput();
        for (uint tag; input is not null && (tag = input.ReadTag()) != 0; input.SkipLastField())
        {
            if (WireFormat.GetTagFieldNumber(tag) == number)
            {
                return input;
            }
        }

        return null;
    }
}
