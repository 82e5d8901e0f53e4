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
    /// <summary>It goes before each of the air's messages, so that the transport can count those apart.</summary>
    /// <remarks>No output of Hyperion begins with this byte.</remarks>
    public const byte AirMark = 0xA1;

    // The air's messages hold no text, so their heads are far shorter than this.
    private const int LongestAirHead = 256;

    public static IReadOnlyList<Type> Types { get; } =
    [
        typeof(PacketHead), typeof(Ack), typeof(Heartbeat), typeof(NodeStatus), typeof(Goodbye), typeof(MembershipEnded),
        typeof(NodeFailure), typeof(Setup), typeof(StoredRows), typeof(StartPoint), typeof(PointReady), typeof(DetectSlices),
        typeof(SlicePayload), typeof(RunEnd), typeof(LinkCheck), typeof(Lease), typeof(Drain), typeof(EndAttempt),
        typeof(CountLinks), typeof(FusionProgress), typeof(LinksCounted), typeof(LinkFailed),
    ];

    // A packet's data follows its head as it is. Inside Hyperion's streams it would be copied four times more.
    public override byte[] ToBinary(object obj)
    {
        var data = (obj as Packet)?.Data ?? default;
        var head = base.ToBinary(obj is Packet(var session, var sequence, var wantsAck, var chunked, var isLast, _)
            ? new PacketHead(session, sequence, wantsAck, chunked, isLast, data.Length)
            : obj);
        ReadOnlySpan<byte> mark = obj is IMessage message && RoleAssignment.IsOfAir(message.Session) ? [AirMark] : [];
        var bytes = GC.AllocateUninitializedArray<byte>(mark.Length + head.Length + data.Length);
        mark.CopyTo(bytes);
        head.CopyTo(bytes, mark.Length);
        data.CopyTo(bytes.AsMemory(mark.Length + head.Length));
        return bytes;
    }

    public override object FromBinary(byte[] bytes, Type type) =>
        base.FromBinary(bytes is [AirMark, ..] ? bytes[1..Math.Min(bytes.Length, LongestAirHead)] : bytes, type) switch
        {
            PacketHead(var session, var sequence, var wantsAck, var chunked, var isLast, var length)
                when length >= 0 && length < bytes.Length =>
                new Packet(session, sequence, wantsAck, chunked, isLast, bytes.AsMemory(bytes.Length - length)),
            IMessage message => message,
            _ => throw new SerializationException("It is not a message of the protocol."),
        };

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
