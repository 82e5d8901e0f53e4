using Akka.Actor;
using Akka.Remote.Transport;
using DbpCluster.Nodes.Protocol;
using Google.Protobuf;
using AkkaTransport = Akka.Remote.Transport.Transport;

namespace DbpCluster.Nodes.Transport;

/// <summary>Published when the node that was dialled at one address says that its own is another.</summary>
internal sealed record AnswersAs(string Dialled, Endpoint Advertised);

/// <summary>Published when a connection to that address could not be made.</summary>
internal sealed record Unreached(string Dialled);

/// <summary>
/// Akka's TCP transport, with <see cref="Attachments"/>, and every frame counted in <see cref="WireCounters"/>.
/// </summary>
/// <remarks>It derives from the transport itself, not from Akka's adapter class, which would change the nodes' addresses.</remarks>
internal sealed class CountingTransport : AkkaTransport
{
    private const int FailedDialsPerCollection = 8;

    private static int _failedDials;

    private readonly AkkaTransport _inner;

    private CountingTransport(AkkaTransport inner, ActorSystem system) => (_inner, System, Config) = (inner, system, inner.Config);

    public override string SchemeIdentifier => _inner.SchemeIdentifier;

    public override long MaximumPayloadBytes => _inner.MaximumPayloadBytes;

    public override async Task<(Address, TaskCompletionSource<IAssociationEventListener>)> Listen()
    {
        var (address, innerListener) = await _inner.Listen().ConfigureAwait(false);
        return (address, Wrapped(innerListener, listener => new Acceptor(listener, System)));
    }

    public override async Task<AssociationHandle> Associate(Address remoteAddress)
    {
        var dialled = WireCounters.NameOf(remoteAddress);
        try
        {
            return new Connection(await _inner.Associate(remoteAddress).ConfigureAwait(false), System, dialled);
        }
        catch
        {
            System.EventStream.Publish(new Unreached(dialled));

            // DotNetty cannot close a socket that never connected (github.com/Azure/DotNetty/issues/312), and gives us no way
            // to. Only a collection does, and a node that is waiting allocates too little to cause one.
            if (Interlocked.Increment(ref _failedDials) % FailedDialsPerCollection == 0)
            {
                GC.Collect(GC.MaxGeneration, GCCollectionMode.Forced, blocking: false);
            }

            throw;
        }
    }

    public override bool IsResponsibleFor(Address remote) => _inner.IsResponsibleFor(remote);

    public override Task<bool> Shutdown() => _inner.Shutdown();

    // A promise of a listener which, once kept, keeps the inner transport's with a wrapper around that listener.
    private static TaskCompletionSource<T> Wrapped<T>(TaskCompletionSource<T> inner, Func<T, T> wrap)
    {
        var outer = new TaskCompletionSource<T>();
        _ = KeepAsync();
        return outer;

        async Task KeepAsync() => inner.TrySetResult(wrap(await outer.Task.ConfigureAwait(false)));
    }

    internal sealed class Provider : ITransportAdapterProvider
    {
        public AkkaTransport Create(AkkaTransport wrappedTransport, ExtendedActorSystem system) =>
            new CountingTransport(wrappedTransport, system);
    }

    private sealed class Acceptor(IAssociationEventListener listener, ActorSystem system) : IAssociationEventListener
    {
        public void Notify(IAssociationEvent ev) =>
            listener.Notify(ev is InboundAssociation inbound
                ? new InboundAssociation(new Connection(inbound.Association, system, null))
                : ev);
    }

    private sealed class Connection : AssociationHandle, IHandleEventListener
    {
        private const int LengthPrefix = 4;

        private readonly AssociationHandle _inner;
        private readonly ActorSystem _system;
        private readonly string? _dialled;
        private readonly Lock _writing = new();
        private IHandleEventListener? _listener;
        private WireCounters.Counter? _counter;
        private bool _greeted;

        // A message whose attachment is the next frame to come.
        private (InboundPayload Frame, LinkMark Mark)? _held;

        public Connection(AssociationHandle inner, ActorSystem system, string? dialled)
            : base(inner.LocalAddress, inner.RemoteAddress)
        {
            (_inner, _system, _dialled) = (inner, system, dialled);
            _counter = dialled is null ? null : NodeServices.Of(system).Wire.Of(dialled);
            ReadHandlerSource = Wrapped(inner.ReadHandlerSource, listener =>
            {
                _listener = listener;
                return this;
            });
        }

        public override bool Write(ByteString payload)
        {
            var mark = AkkaFrames.MarkOf(payload);
            var data = mark?.Ticket is { } ticket ? UnsafeByteOperations.UnsafeWrap(Attachments.Take(ticket)) : null;

            // Akka writes its own heartbeats on another thread, and none may come between the two.
            lock (_writing)
            {
                return WriteFrame(payload, mark) && (data is null || WriteFrame(data, mark));
            }
        }

        public void Notify(IHandleEvent ev)
        {
            if (!_greeted)
            {
                _greeted = true;
                Greet(ev is InboundPayload first ? AkkaFrames.Origin(first.Payload) : null);
            }

            if ((ev is InboundPayload frame ? ReadFrame(frame) : ev) is { } forAkka)
            {
                _listener?.Notify(forAkka);
            }
        }

        [Obsolete("Akka still calls it.")]
        public override void Disassociate() => _inner.Disassociate();

        private bool WriteFrame(ByteString frame, LinkMark? mark)
        {
            var written = _inner.Write(frame);
            _counter?.Add(written ? frame.Length + LengthPrefix : 0, 0, mark);
            return written;
        }

        /// <summary>Returns the message that this frame completes, if any.</summary>
        private InboundPayload? ReadFrame(InboundPayload frame)
        {
            var mark = _held?.Mark ?? AkkaFrames.MarkOf(frame.Payload);
            _counter?.Add(0, frame.Payload.Length + LengthPrefix, mark);
            if (_held is var (message, _))
            {
                Attachments.Put(mark!.Value.Ticket!.Value, frame.Payload.Memory);
                _held = null;
                return message;
            }

            _held = mark is { Ticket: not null } own && _counter is not null ? (frame, own) : null;
            return _held is null ? frame : null;
        }

        // An inbound connection comes from a passing port, so only its handshake says whose it is.
        private void Greet(Endpoint? origin)
        {
            if (_dialled is null && origin is null)
            {
                NodeServices.Of(_system)
                    .Refuse($"a connection from {WireCounters.NameOf(RemoteAddress)}", "it did not greet as a node");
            }
            else if (_dialled is null)
            {
                _counter = NodeServices.Of(_system).Wire.Of($"{origin}");
            }
            else if (origin is not null && _dialled != $"{origin}")
            {
                _system.EventStream.Publish(new AnswersAs(_dialled, origin));
            }
        }
    }
}
