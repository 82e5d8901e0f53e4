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
    // The head of a link's message is short, but for a plug-in's manifest of up to 4,000 bytes and the sizes on 1,024 links.
    private const int LongestLinkHead = 9000;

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
        byte[] mark = [];
        if (obj is IMessage { Session: < 0 and var own })
        {
            long? ticket = data.Length >= Attachments.FewestBytes ? Random.Shared.NextInt64() : null;
            mark = new LinkMark(RoleAssignment.ClusterOf(own), RoleAssignment.IsOfAir(own), ticket).ToBytes();
            if (ticket is not null)
            {
                Attachments.Put(ticket.Value, data);
                data = default;
            }
        }

        return [.. mark, .. head, .. data.Span];
    }

    public override object FromBinary(byte[] bytes, Type type)
    {
        // Of a link's message, only enough is copied to hold its head.
        var mark = LinkMark.Read(bytes);
        var data = mark?.Ticket is { } ticket ? Attachments.Take(ticket) : bytes;
        return base.FromBinary(
            mark is null ? bytes : bytes[mark.Value.Length..Math.Min(bytes.Length, LongestLinkHead)], type) switch
        {
            PacketHead(var session, var sequence, var wantsAck, var chunked, var isLast, var length)
                when length >= 0 && length <= data.Length =>
                    new Packet(session, sequence, wantsAck, chunked, isLast, data[^length..]),
            IMessage message => message,
            _ => throw new SerializationException("It is not a message of the protocol."),
        };
    }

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
