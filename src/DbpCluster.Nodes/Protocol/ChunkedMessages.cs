using DbpCluster.Emulation.Points;

namespace DbpCluster.Nodes.Protocol;

/// <summary>What travels in packets, in order, with a body of any size.</summary>
internal interface IChunkedMessage;

// From the coordinator to a node.

/// <summary>Opens a session, and says how long to wait for a coordinator that falls silent.</summary>
internal sealed record Setup(double WaitSeconds) : IChunkedMessage;

/// <summary>The body is a piece of a node's rows of the channel file, from value number <paramref name="Start"/> on.</summary>
/// <remarks>The values are <paramref name="Columns"/> amplitudes, and then the entries.</remarks>
internal sealed record StoredRows(int Users, int Columns, int FirstAntenna, int Antennas, double Rms, int Start) : IChunkedMessage
{
    /// <summary>Those of a channel that has any. The last piece then ends in their correlation.</summary>
    public int Subcarriers { get; init; }
}

/// <summary>Take your roles in a point, and forget every earlier slice.</summary>
/// <remarks>
/// The body is a line with the <see cref="RoleAssignment"/>, and then the scenario of the point's curve, unless the node
/// has that already.
/// </remarks>
internal sealed record StartPoint(double SnrDb) : IChunkedMessage;

/// <summary>The same for a node in the coordinator's own process. It is never serialized.</summary>
internal sealed record SharePoint(Point Point, RoleAssignment RoleAssignment) : IChunkedMessage;

/// <summary>Gives a replica's fusion so many frames to work on.</summary>
internal sealed record Lease(long FirstFrame, int Count) : IChunkedMessage;

/// <summary>The stop rule is met. Order no more slices, and report when those in flight are fused.</summary>
internal sealed record Drain : IChunkedMessage;

/// <summary>Give up your roles.</summary>
internal sealed record EndAttempt : IChunkedMessage;

/// <summary>Asks for <see cref="LinksCounted"/>.</summary>
internal sealed record CountLinks : IChunkedMessage;

// From a node to the coordinator.

internal sealed record PointReady(int Attempt) : IChunkedMessage;

/// <summary>The body is a <see cref="FusionReport"/>.</summary>
internal sealed record FusionProgress(int Attempt) : IChunkedMessage;

/// <summary>The body is what crossed the links from this node's children since it was last asked.</summary>
internal sealed record LinksCounted : IChunkedMessage;

/// <summary>The link to that node has lost packets, or has fallen silent.</summary>
internal sealed record LinkFailed(int Attempt, string Peer, bool IsSilent) : IChunkedMessage;

// On a link of the interconnect.

/// <summary>
/// Observe and detect so many slices from this one on, into the next frames. They are named from <paramref name="Order"/> up.
/// </summary>
/// <remarks>
/// It goes down the links, so a relay has it before its children can answer, and fusion speaks only to its own.
/// In an open-ended exchange its body lists the orders that have ended since the last one, as 64-bit numbers.
/// </remarks>
internal sealed record DetectSlices(long Order, long Frame, int Slice, int Count) : IChunkedMessage
{
    /// <summary>Whether they have been detected before. Then the decoder's feedback follows.</summary>
    public bool IsFurtherPass { get; init; }

    /// <summary>No frame before this one will get a further pass.</summary>
    public long OldestOpenFrame { get; init; }
}

/// <summary>The body is one of the exchange's messages.</summary>
/// <param name="Order">Its slice.</param>
/// <param name="Step">Its step in the signal chain.</param>
/// <param name="Origin">The place of the cluster that made it, or that a scatter means it for. Otherwise fusion's number.</param>
/// <param name="Clipped">Values that the format could not hold, in it and in the messages that went into it.</param>
/// <param name="Manifest">The arrays of a plug-in's message.</param>
internal sealed record SlicePayload(long Order, short Step, short Origin, long Clipped, string? Manifest = null) : IChunkedMessage
{
    /// <summary>By link, the bytes of this message and of those that went into it. Null where those all had its size.</summary>
    public int[]? Sizes { get; init; }
}
