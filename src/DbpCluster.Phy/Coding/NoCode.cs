namespace DbpCluster.Phy.Coding;

/// <summary>The bits are sent as they are.</summary>
internal sealed class NoCode : IChannelCode
{
    public static CodeKind Kind { get; } = new("none", (_, _) => new NoCode());

    public string Description => "no code";

    public int BlockBits(int sentBits) => sentBits;

    public int[] Order(int sentBits) => [.. Enumerable.Range(0, sentBits)];

    public void Encode(ReadOnlySpan<byte> bits, Span<byte> codeword, int user) => bits.CopyTo(codeword);

    public IDecoder? CreateDecoder(int sentBits) => null;
}
