using System.Buffers;
using DbpCluster.Emulation.Scenarios;

namespace DbpCluster.Nodes.Protocol;

/// <summary>What a link needs of its surroundings, so that it can be tested without a network or a clock.</summary>
internal interface ILinkHost
{
    /// <summary>Whether messages are serialized onto a network, rather than handed over in memory.</summary>
    bool IsRemote { get; }

    TimeSpan Now { get; }

    void Send(IMessage message);

    /// <summary>Has <see cref="Link.Wake"/> called after about so long.</summary>
    void WakeAfter(TimeSpan delay, Link link);
}

/// <summary>One end of a link between two actors. It cuts messages into packets, paces them, and joins them again.</summary>
/// <remarks>
/// Akka drops a frame over its size limit, and buffers without bound with its heartbeats behind the data. So packets stay
/// under that limit, and the bytes in flight stay within a window that drains in under a second. Akka may also lose
/// messages when it reconnects: the counts of packets show that.
/// </remarks>
internal sealed class Link(int session, ILinkHost host)
{
    public const int LargestPacket = 1_000_000;

    /// <summary>The largest packet until the link has proved fast, since heartbeats wait behind a packet.</summary>
    public const int ModestPacket = 120_000;

    // What Akka and Hyperion put around a packet. The emulated rate covers it, as a real link's would.
    private const int Framing = 140;
    private const int SmallestPacedPacket = 4096;
    private const int LeastWindow = 64 << 10;
    private const int LargestWindow = 8 << 20;
    private const int PacketsMadeAhead = 8;

    private readonly Queue<(TimeSpan Due, IChunkedMessage Message, bool IsLast, ReadOnlyMemory<byte> Data)> _waiting = new();
    private readonly Queue<IEnumerator<(IChunkedMessage Message, byte[] Body)>> _unmade = new();
    private readonly Queue<(int Sent, long Bytes, TimeSpan At)> _unanswered = new();
    private Piece? _lastPiece;
    private TimeSpan _busyUntil;
    private bool _wakeIsSet;
    private long _window = 4 * LeastWindow;
    private long _bytesSent;
    private long _bytesAsked;
    private long _bytesAnswered;

    public int Session { get; } = session;

    public LinkSettings Shape { get; set; } = new();

    /// <summary>Sees each packet as it leaves.</summary>
    public Action<Packet>? Sending { get; init; }

    public int Sent { get; private set; }

    public int Received { get; private set; }

    public void Send(IChunkedMessage chunked, byte[]? body = null) => Send(chunked, new ReadOnlySequence<byte>(body ?? []));

    public void Send(IChunkedMessage chunked, ReadOnlySequence<byte> body)
    {
        if (_unmade.Count > 0)
        {
            SendEach([(chunked, body.ToArray())]);
            return;
        }

        Cut(chunked, body);
        Pump();
    }

    /// <summary>Sends messages that are made only as the link gets ready for them. Later ones wait behind these.</summary>
    public void SendEach(IEnumerable<(IChunkedMessage Message, byte[] Body)> messages)
    {
        _unmade.Enqueue(messages.GetEnumerator());
        Pump();
    }

    /// <summary>Returns the message that this packet completes, if any. After a lost packet nothing more is delivered.</summary>
    public (IChunkedMessage Message, ReadOnlySequence<byte> Body)? Receive(Packet packet)
    {
        if (packet.Sequence != Received)
        {
            return null;
        }

        Received++;
        if (packet.WantsAck)
        {
            host.Send(new Ack(Session, Received));
        }

        var piece = new Piece(packet.Data, _lastPiece);
        _lastPiece = packet.IsLast ? null : piece;
        return packet.IsLast ? (packet.Message, piece.Body) : null;
    }

    /// <summary>The other end has so many packets.</summary>
    public void Acknowledge(int received)
    {
        while (_unanswered.TryPeek(out var asked) && asked.Sent <= received)
        {
            _bytesAnswered = _unanswered.Dequeue().Bytes;
            var seconds = (host.Now - asked.At).TotalSeconds;
            _window = Math.Clamp(seconds < 0.2 ? _window * 5 / 4 : seconds > 0.5 ? _window * 3 / 4 : _window, LeastWindow, LargestWindow);
        }

        Pump();
    }

    public void Wake()
    {
        _wakeIsSet = false;
        Pump();
    }

    private void Cut(IChunkedMessage chunked, ReadOnlySequence<byte> body)
    {
        var size = Shape.BitsPerSecond is { } rate ? (int)Math.Clamp(rate / 8 / 50, SmallestPacedPacket, ModestPacket)
            : host.IsRemote ? (int)Math.Clamp(_window / 4, ModestPacket, LargestPacket)
            : int.MaxValue;
        var now = host.Now;
        do
        {
            var piece = body.First[..Math.Min(size, body.First.Length)];
            body = body.Slice(piece.Length);
            var bits = 8.0 * (piece.Length + (host.IsRemote ? Framing : 0));
            _busyUntil = (_busyUntil > now ? _busyUntil : now) + TimeSpan.FromSeconds(bits / Shape.BitsPerSecond ?? 0);
            _waiting.Enqueue((_busyUntil + Shape.Delay, chunked, body.IsEmpty, piece));
        }
        while (!body.IsEmpty);
    }

    /// <summary>Returns whether any packet waits.</summary>
    private bool MakeAhead()
    {
        while (_waiting.Count < PacketsMadeAhead && _unmade.TryPeek(out var messages))
        {
            if (messages.MoveNext())
            {
                Cut(messages.Current.Message, new(messages.Current.Body));
            }
            else
            {
                _unmade.Dequeue().Dispose();
            }
        }

        return _waiting.Count > 0;
    }

    private void Pump()
    {
        // With no acknowledgement on its way, the window could never open again.
        while (MakeAhead() && _waiting.Peek() is var next && (_unanswered.Count == 0 || _bytesSent - _bytesAnswered < _window))
        {
            var now = host.Now;
            if (next.Due > now)
            {
                if (!_wakeIsSet)
                {
                    _wakeIsSet = true;
                    host.WakeAfter(next.Due - now, this);
                }

                return;
            }

            _waiting.Dequeue();
            _bytesSent += next.Data.Length;
            var wantsAck = host.IsRemote && _bytesSent - _bytesAsked >= _window / 4;
            if (wantsAck)
            {
                _unanswered.Enqueue((Sent + 1, _bytesAsked = _bytesSent, now));
            }

            var packet = new Packet(Session, Sent++, wantsAck, next.Message, next.IsLast, next.Data);
            Sending?.Invoke(packet);
            host.Send(packet);
        }
    }

    /// <summary>The body that has come so far, in its packets' own memory.</summary>
    private sealed class Piece : ReadOnlySequenceSegment<byte>
    {
        public Piece(ReadOnlyMemory<byte> data, Piece? before)
        {
            (Memory, First) = (data, before?.First ?? this);
            if (before is not null)
            {
                (RunningIndex, before.Next) = (before.RunningIndex + before.Memory.Length, this);
            }
        }

        public ReadOnlySequence<byte> Body => new(First, 0, this, Memory.Length);

        private Piece First { get; }
    }
}
