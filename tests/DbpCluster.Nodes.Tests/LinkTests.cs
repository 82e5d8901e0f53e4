using System.Buffers;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Nodes.Protocol;

namespace DbpCluster.Nodes.Tests;

/// <summary>The link on a clock and a network that the test controls.</summary>
public class LinkTests
{
    private static readonly SlicePayload Message = new(7, 0, 0, 0);

    [Theory]
    [InlineData(0)]
    [InlineData(120_000)]
    [InlineData(120_001)]
    [InlineData(30_000_000)]
    public void A_body_of_any_size_arrives_whole_in_packets_under_the_frame_limit(int size)
    {
        var body = new byte[size];
        new Random(size).NextBytes(body);
        var wire = new Wire(new LinkSettings());

        wire.Sender.Send(Message, body);
        wire.Run();

        Assert.True(body.AsSpan().SequenceEqual(wire.Delivered.Single().Body));
        Assert.InRange(wire.LargestPacket, 0, Link.LargestPacket);
    }

    [Theory]
    [InlineData(200e3, Link.ModestPacket)]
    [InlineData(1e9, Link.LargestPacket)]
    public void Packets_grow_only_on_a_fast_network(double bytesPerSecond, int largest)
    {
        var wire = new Wire(new LinkSettings()) { BytesPerSecond = bytesPerSecond };
        for (var i = 0; i < 3; i++)
        {
            wire.Sender.Send(Message, new byte[10_000_000]);
            wire.Run();
        }

        Assert.Equal(largest, wire.LargestPacket);
    }

    [Theory]
    [InlineData(1e6, 500_000)]
    [InlineData(1e6, 49_152)]
    [InlineData(200e6, 49_152)]
    public void A_limited_link_carries_its_rate_although_its_timer_is_late(double rate, int size)
    {
        var wire = new Wire(new LinkSettings(rate));
        var messages = (int)(rate / 8 * 20 / size);
        for (var i = 0; i < messages; i++)
        {
            wire.Sender.Send(Message, new byte[size]);
        }

        wire.Run();

        Assert.InRange(8.0 * messages * size / wire.Now.TotalSeconds / rate, 0.95, 1);
    }

    [Fact]
    public void A_delay_holds_every_parcel_back_once_and_does_not_add_up()
    {
        var wire = new Wire(new LinkSettings(Delay: TimeSpan.FromMilliseconds(200)));
        for (var i = 0; i < 10; i++)
        {
            wire.Sender.Send(Message, new byte[1000]);
        }

        wire.Run();

        Assert.Equal(10, wire.Delivered.Count);
        Assert.All(wire.Delivered, chunked => Assert.InRange(chunked.At.TotalMilliseconds, 200, 210));
    }

    [Theory]
    [InlineData(1e6)]
    [InlineData(100e6)]
    public void On_a_slow_network_a_heartbeat_never_queues_for_more_than_a_second(double bytesPerSecond)
    {
        var wire = new Wire(new LinkSettings()) { BytesPerSecond = bytesPerSecond };

        wire.Sender.Send(Message, new byte[60_000_000]);
        wire.Run();

        Assert.InRange(wire.LongestQueue.TotalSeconds, 0, 1);
        Assert.Equal(60e6 / bytesPerSecond, wire.Now.TotalSeconds, 60e6 / bytesPerSecond * 0.05);
    }

    [Fact]
    public void After_a_lost_packet_nothing_is_delivered_and_the_counts_differ()
    {
        var wire = new Wire(new LinkSettings()) { Loses = 1 };

        wire.Sender.Send(Message, new byte[130_000]);
        wire.Sender.Send(Message, new byte[10]);
        wire.Run();

        Assert.Empty(wire.Delivered);
        Assert.Equal((3, 1), (wire.Sender.Sent, wire.Receiver.Received));
    }

    private sealed class Wire : ILinkHost
    {
        private readonly PriorityQueue<Action, (TimeSpan, int)> _events = new();
        private TimeSpan _busyUntil;
        private int _order;

        public Wire(LinkSettings shape) => (Sender, Receiver) = (new Link(1, this) { Shape = shape }, new Link(1, this));

        public Link Sender { get; }

        public Link Receiver { get; }

        public double BytesPerSecond { get; init; } = double.PositiveInfinity;

        public int Loses { get; init; } = -1;

        public List<(byte[] Body, TimeSpan At)> Delivered { get; } = [];

        public int LargestPacket { get; private set; }

        public TimeSpan LongestQueue { get; private set; }

        public bool IsRemote => true;

        public TimeSpan Now { get; private set; }

        public void Send(IMessage message)
        {
            if (message is Ack ack)
            {
                At(Now, () => Sender.Acknowledge(ack.Received));
            }
            else if (message is Packet packet && packet.Sequence != Loses)
            {
                _busyUntil = new[] { _busyUntil, Now }.Max() + TimeSpan.FromSeconds(packet.Data.Length / BytesPerSecond);
                (LargestPacket, LongestQueue) =
                    (Math.Max(LargestPacket, packet.Data.Length), new[] { LongestQueue, _busyUntil - Now }.Max());
                At(_busyUntil, () =>
                    Delivered.AddRange(Receiver.Receive(packet) is var (_, body) ? [(body.ToArray(), Now)] : []));
            }
        }

        public void WakeAfter(TimeSpan delay, Link link) => At(Now + delay + TimeSpan.FromMilliseconds(5), link.Wake);

        public void Run()
        {
            while (_events.TryDequeue(out var action, out var when))
            {
                Now = when.Item1;
                action();
            }
        }

        private void At(TimeSpan time, Action action) => _events.Enqueue(action, (time, _order++));
    }
}
