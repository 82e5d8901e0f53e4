using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Configuration;
using Akka.Serialization;
using DbpCluster.Emulation.Results;
using Hyperion;

namespace DbpCluster.Nodes.Protocol;

/// <summary>Hyperion, limited to the protocol's own types.</summary>
/// <remarks>Both ends know those by number, which keeps messages short. A message that names another is refused unread.</remarks>
internal sealed class ProtocolSerializer(ExtendedActorSystem system) : HyperionSerializer(
    system, new HyperionSerializerSettings(false, false, typeof(KnownTypes), [], [], disallowUnsafeType: true, new OnlyKnownTypes()))
{
    // A link's message begins with a mark and its cluster, so that the transport can count each link that shares a connection.
    // No output of Hyperion begins with either mark.
    private const byte LinkMark = 0xA0, AirMark = 0xA1;
    private const int MarkLength = 3;

    // The head of a link's message is short, but for a plug-in's manifest of up to 4,000 bytes and the sizes on 1,024 links.
    private const int LongestLinkHead = 9000;

    public static IReadOnlyList<Type> Types { get; } =
    [
        typeof(PacketHead), typeof(Ack), typeof(Heartbeat), typeof(NodeStatus), typeof(Goodbye), typeof(MembershipEnded),
        typeof(NodeFailure), typeof(Setup), typeof(StoredRows), typeof(StartPoint), typeof(PointReady), typeof(DetectSlices),
        typeof(SlicePayload), typeof(RunEnd), typeof(LinkCheck), typeof(Lease), typeof(Drain), typeof(EndAttempt),
        typeof(CountLinks), typeof(FusionProgress), typeof(LinksCounted), typeof(LinkFailed),
    ];

    /// <summary>The link of the message that begins with these four bytes, lowest first. Null for any other message.</summary>
    public static (int Cluster, bool IsAir)? LinkOf(uint start) =>
        (byte)start is LinkMark or AirMark ? ((ushort)(start >> 8), (byte)start == AirMark) : null;

    // A packet's data follows its head as it is. Inside Hyperion's streams it would be copied four times more.
    public override byte[] ToBinary(object obj)
    {
        var data = (obj as Packet)?.Data ?? default;
        var head = base.ToBinary(obj is Packet(var session, var sequence, var wantsAck, var chunked, var isLast, _)
            ? new PacketHead(session, sequence, wantsAck, chunked, isLast, data.Length)
            : obj);
        ReadOnlySpan<byte> mark = obj is IMessage { Session: < 0 and var own } && RoleAssignment.ClusterOf(own) is var cluster
            ? [RoleAssignment.IsOfAir(own) ? AirMark : LinkMark, (byte)cluster, (byte)(cluster >> 8)]
            : [];
        var bytes = GC.AllocateUninitializedArray<byte>(mark.Length + head.Length + data.Length);
        mark.CopyTo(bytes);
        head.CopyTo(bytes, mark.Length);
        data.CopyTo(bytes.AsMemory(mark.Length + head.Length));
        return bytes;
    }

    public override object FromBinary(byte[] bytes, Type type) =>
        base.FromBinary(WithoutMark(bytes), type) switch
        {
            PacketHead(var session, var sequence, var wantsAck, var chunked, var isLast, var length)
                when length >= 0 && length < bytes.Length =>
                new Packet(session, sequence, wantsAck, chunked, isLast, bytes.AsMemory(bytes.Length - length)),
            IMessage message => message,
            _ => throw new SerializationException("It is not a message of the protocol."),
        };

    /// <summary>Of a link's message, only enough to hold its head, so that the data is not copied.</summary>
    private static byte[] WithoutMark(byte[] bytes) =>
        bytes is [LinkMark or AirMark, _, _, ..] ? bytes[MarkLength..Math.Min(bytes.Length, LongestLinkHead)] : bytes;

    private sealed class KnownTypes : IKnownTypesProvider
    {
        public IEnumerable<Type> GetKnownTypes() => Types;
    }

    private sealed class OnlyKnownTypes : ITypeFilter
    {
        public bool IsAllowed(string typeName) => Types.Any(type => typeName == type.AssemblyQualifiedName);
    }
}

/// <summary>Takes the place of Akka's general serializers, which would build any type that a peer names.</summary>
internal sealed class RefusingSerializer(ExtendedActorSystem system) : Akka.Serialization.Serializer(system)
{
    // Akka looks for this form when the serializer that it replaces has settings.
    public RefusingSerializer(ExtendedActorSystem system, Config settings)
        : this(system)
    {
    }

    public override int Identifier => 4053;

    public override bool IncludeManifest => false;

    public override byte[] ToBinary(object obj) => throw new SerializationException($"{obj.GetType()} is not a message of the protocol.");

    public override object FromBinary(byte[] bytes, Type type) => throw new SerializationException("It is not a message of the protocol.");
}
