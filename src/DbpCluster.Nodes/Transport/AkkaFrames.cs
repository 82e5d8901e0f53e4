using DbpCluster.Nodes.Protocol;
using Google.Protobuf;

namespace DbpCluster.Nodes.Transport;

/// <summary>Looks into Akka.Remote's frames. Akka's classes for them are internal, and copy a frame at each level.</summary>
/// <remarks>The numbers are those of the fields in Akka's WireFormats.proto.</remarks>
internal static class AkkaFrames
{
    /// <summary>The mark of the frame's message (payload, envelope, message, bytes), if it has one.</summary>
    public static LinkMark? MarkOf(ByteString frame) =>
        Read(frame, [1, 2, 2, 1], input => LinkMark.Read(input.ReadBytes().Span));

    /// <summary>The address that the peer advertises (instruction, handshake, origin), or null if this is no handshake.</summary>
    public static Endpoint? Origin(ByteString frame) =>
        Read(frame, [2, 2, 1, 2], input => input.ReadString()) is { } host && Uri.CheckHostName(host) != UriHostNameType.Unknown
            && Read(frame, [2, 2, 1, 3], input => (uint?)input.ReadUInt32()) is { } port
            ? new Endpoint(host, (int)port)
            : null;

    /// <summary>The value at the end of a path of nested fields. It is the default if that is missing or damaged.</summary>
    private static T? Read<T>(ByteString frame, ReadOnlySpan<int> path, Func<CodedInputStream, T> read)
    {
        using var input = frame.CreateCodedInput();
        try
        {
            for (var end = input.Position + frame.Length; input.Position < end;)
            {
                if (WireFormat.GetTagFieldNumber(input.ReadTag()) != path[0])
                {
                    input.SkipLastField();
                }
                else if ((path = path[1..]).IsEmpty)
                {
                    return read(input);
                }
                else
                {
                    end = Math.Min(end, input.ReadLength() + input.Position);
                }
            }
        }
        catch (InvalidProtocolBufferException)
        {
            // Anyone can connect to the port, so a frame may hold anything.
        }

        return default;
    }
}
