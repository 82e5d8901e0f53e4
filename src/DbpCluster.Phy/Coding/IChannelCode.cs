using DbpCluster.Phy.Catalogues;

namespace DbpCluster.Phy.Coding;

/// <summary>How one user's block of information bits becomes the bits of a frame. Bits are held one to a byte.</summary>
internal interface IChannelCode
{
    /// <summary>A few words for a heading.</summary>
    string Description { get; }

    /// <summary>The one that it must be sent with, or null where any will do.</summary>
    Constellation? Constellation => null;

    /// <summary>The information bits that so many bits carry. It is below 1 where the frame is too short.</summary>
    int BlockBits(int sentBits);

    /// <summary>Why so many bits are too few, as the rest of a sentence on the frame's length. Null where they will do.</summary>
    string? Shortfall(int sentBits) => BlockBits(sentBits) < 1 ? "leaves no information bit beside the code's tail" : null;

    /// <summary>For each bit sent, its place in the codeword.</summary>
    int[] Order(int sentBits);

    void Encode(ReadOnlySpan<byte> bits, Span<byte> codeword, int user);

    /// <summary>Null where the LLRs' signs are the decisions.</summary>
    IDecoder? CreateDecoder(int sentBits);
}

/// <summary>Decodes one codeword in each lane. It is for one thread at a time.</summary>
internal interface IDecoder
{
    /// <summary>Turns LLRs, ln P(0) / P(1), into information bits, as [user][bit]. It may overwrite the LLRs.</summary>
    /// <remarks>The lanes hold so many users from that one on. Any others are not used.</remarks>
    void Decode(Span<RealLanes> llrs, Span<byte> bits, int firstUser, int users);
}

/// <summary>A decoder that can feed back: it has a soft output, and can tell a right block without the bits sent.</summary>
internal interface ISoftDecoder : IDecoder
{
    /// <summary>The largest LLR that it takes in. A larger one counts as this.</summary>
    float LargestLlr { get; }

    /// <summary>Decodes these lanes of the LLRs, which are in the order sent. Returns whether the CRC of each holds.</summary>
    /// <remarks>Unless they are empty, those lanes of <paramref name="posteriors"/> receive the LLRs after decoding.</remarks>
    bool[] Decode(ReadOnlySpan<RealLanes> llrs, int[] lanes, int firstUser, Span<byte> bits, Span<RealLanes> posteriors);
}

/// <summary>A code's entry in the catalogue.</summary>
internal sealed class CodeKind(string name, Func<Settings, int, IChannelCode> create, params (Option, object?)[] options)
    : Entry(name, options)
{
    /// <summary>Whether its decoder is an <see cref="ISoftDecoder"/>, so that a frame can have several passes.</summary>
    public bool HasSoftOutput { get; init; }

    /// <summary>The code of users who send on so many layers.</summary>
    public IChannelCode Create(Settings settings, int layers = 1) => create(settings, layers);
}
