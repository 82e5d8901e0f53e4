namespace DbpCluster.Nodes.Protocol;

/// <summary>A link of one replica's interconnect.</summary>
/// <param name="Replica">From 0.</param>
/// <param name="Cluster">Its lower end.</param>
/// <param name="Parent">Its upper end: a cluster, or fusion's number.</param>
/// <param name="Node">The node at its lower end.</param>
internal readonly record struct LinkId(int Replica, int Cluster, int Parent, string Node);

/// <summary>What crossed a link in one direction.</summary>
internal readonly record struct Crossed(long Messages, long PayloadBytes, long WireBytes)
{
    public static Crossed operator +(Crossed a, Crossed b) =>
        new(a.Messages + b.Messages, a.PayloadBytes + b.PayloadBytes, a.WireBytes + b.WireBytes);

    public static Crossed OnWire(long bytes) => new(0, 0, bytes);
}

/// <summary>What crossed some links, each way.</summary>
internal sealed class LinkCounts
{
    private readonly Dictionary<LinkId, (Crossed Up, Crossed Down)> _links = [];

    public IReadOnlyDictionary<LinkId, (Crossed Up, Crossed Down)> Links => _links;

    public static LinkCounts Read(byte[] body)
    {
        using var reader = new BinaryReader(new MemoryStream(body));
        Crossed ReadCrossed() => new(reader.Read7BitEncodedInt64(), reader.Read7BitEncodedInt64(), reader.Read7BitEncodedInt64());
        var counts = new LinkCounts();
        while (reader.BaseStream.Position < body.Length)
        {
            counts.Add(new(reader.ReadInt32(), reader.ReadInt32(), reader.ReadInt32(), reader.ReadString()), ReadCrossed(),
                ReadCrossed());
        }

        return counts;
    }

    public void Add(LinkId link, Crossed up = default, Crossed down = default)
    {
        var before = _links.GetValueOrDefault(link);
        _links[link] = (before.Up + up, before.Down + down);
    }

    public void Add(LinkCounts others)
    {
        foreach (var (link, (up, down)) in others._links)
        {
            Add(link, up, down);
        }
    }

    public byte[] ToBytes()
    {
        var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        foreach (var (link, (up, down)) in _links)
        {
            Array.ForEach([link.Replica, link.Cluster, link.Parent], writer.Write);
            writer.Write(link.Node);
            Array.ForEach(
                [up.Messages, up.PayloadBytes, up.WireBytes, down.Messages, down.PayloadBytes, down.WireBytes],
                writer.Write7BitEncodedInt64);
        }

        return stream.ToArray();
    }
}
