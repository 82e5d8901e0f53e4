namespace DbpCluster.Nodes.Protocol;

/// <summary>A link of one replica's interconnect.</summary>
/// <param name="Replica">From 0.</param>
/// <param name="Cluster">Its lower end.</param>
/// <param name="Parent">Its upper end: a cluster, or fusion's number.</param>
/// <param name="Node">The node at its lower end.</param>
internal readonly record struct LinkId(int Replica, int Cluster, int Parent, string Node);

/// <summary>What crossed a link in one direction.</summary>
internal readonly record struct OneWayCount(long Messages, long PayloadBytes, long WireBytes)
{
    public static OneWayCount operator +(OneWayCount a, OneWayCount b) =>
        new(a.Messages + b.Messages, a.PayloadBytes + b.PayloadBytes, a.WireBytes + b.WireBytes);
}

/// <summary>What crossed a link each way, and what crossed beside it, either way, to stand for the air.</summary>
internal readonly record struct LinkCount(OneWayCount Up = default, OneWayCount Down = default, OneWayCount Air = default)
{
    public static LinkCount operator +(LinkCount a, LinkCount b) => new(a.Up + b.Up, a.Down + b.Down, a.Air + b.Air);
}

/// <summary>What crossed some links.</summary>
internal sealed class LinkCounts
{
    private readonly Dictionary<LinkId, LinkCount> _links = [];

    public IReadOnlyDictionary<LinkId, LinkCount> Links => _links;

    public static LinkCounts Read(byte[] body)
    {
        using var reader = new BinaryReader(new MemoryStream(body));
        OneWayCount ReadOneWay() =>
            new(reader.Read7BitEncodedInt64(), reader.Read7BitEncodedInt64(), reader.Read7BitEncodedInt64());
        var counts = new LinkCounts();
        while (reader.BaseStream.Position < body.Length)
        {
            counts.Add(
                new(reader.ReadInt32(), reader.ReadInt32(), reader.ReadInt32(), reader.ReadString()),
                new(ReadOneWay(), ReadOneWay(), ReadOneWay()));
        }

        return counts;
    }

    public void Add(LinkId link, LinkCount count = default) => _links[link] = _links.GetValueOrDefault(link) + count;

    public void Add(LinkCounts others)
    {
        foreach (var (link, count) in others._links)
        {
            Add(link, count);
        }
    }

    public byte[] ToBytes()
    {
        var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        foreach (var (link, (up, down, air)) in _links)
        {
            Array.ForEach([link.Replica, link.Cluster, link.Parent], writer.Write);
            writer.Write(link.Node);
            foreach (var crossed in new[] { up, down, air })
            {
                Array.ForEach([crossed.Messages, crossed.PayloadBytes, crossed.WireBytes], writer.Write7BitEncodedInt64);
            }
        }

        return stream.ToArray();
    }
}
