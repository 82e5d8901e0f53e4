namespace DbpCluster.Phy.Numerics;

/// <summary>Some of the streams: those that a cluster serves, or that a link carries.</summary>
/// <param name="mask">Whether each stream is one of them.</param>
internal sealed class StreamSet(bool[] mask)
{
    public ReadOnlySpan<bool> Mask => mask;

    /// <summary>In rising order.</summary>
    public int[] Members { get; } = [.. Enumerable.Range(0, mask.Length).Where(stream => mask[stream])];

    public int Count => Members.Length;

    public bool IsAll => Count == mask.Length;

    public static StreamSet All(int streams) => new([.. Enumerable.Repeat(true, streams)]);

    public StreamSet Union(StreamSet other) => new([.. mask.Select((has, stream) => has || other.Mask[stream])]);
}
