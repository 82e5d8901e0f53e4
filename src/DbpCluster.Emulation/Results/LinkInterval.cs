using System.Text.Json.Serialization;

namespace DbpCluster.Emulation.Results;

internal enum LinkDirection
{
    /// <summary>Along the link, towards fusion.</summary>
    Up,

    /// <summary>Along the link, away from fusion.</summary>
    Down,

    /// <summary>The gossip that the node sent to other antenna nodes, beyond those on its links.</summary>
    Peer,

    /// <summary>All traffic, both ways, between the coordinator and a node that has no link to it.</summary>
    Control,

    /// <summary>
    /// What the emulator sends along the link to stand for a downlink's air. It is no part of the interconnect.
    /// </summary>
    Air,
}

/// <summary>One direction of one link for one interval.</summary>
/// <param name="Link">The cluster that the node holds, as <c>cluster-0</c>, or its other role, or <c>spare</c>.</param>
/// <param name="Node">The node's address.</param>
/// <param name="Direction">Which way.</param>
/// <param name="Seconds">The interval's length. It ends now.</param>
internal sealed record LinkInterval(string Link, string Node, LinkDirection Direction, double Seconds) : LogEntry
{
    /// <summary>The link name of a node that holds no cluster.</summary>
    public const string Spare = "spare";

    /// <summary>The role of a node that holds all of a replica.</summary>
    public const string WholeReplica = "replica";

    /// <summary>The link's upper end: <c>fusion</c> or a cluster. Null for other traffic, or if it is not known.</summary>
    public string? To { get; init; }

    /// <summary>From 0. Null for a spare, or if it is not known.</summary>
    public int? Replica { get; init; }

    /// <summary>Null between points.</summary>
    public string? Receiver { get; init; }

    public double? SnrDb { get; init; }

    /// <summary>In a network, in place of the SNR.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? PowerDbm { get; init; }

    /// <summary>The point's number. Null between points, or if it is not known.</summary>
    public long? Point { get; init; }

    /// <summary>The values of the point's swept keys, as <c>clusters=4, coherence=16</c>. Null where it has none.</summary>
    public string? Sweep { get; init; }

    /// <summary>Vectors fused with this link's help.</summary>
    public long Vectors { get; init; }

    /// <summary>Those of them that were fused without some other cluster.</summary>
    public long DegradedVectors { get; init; }

    /// <summary>The exchange's messages.</summary>
    public long Messages { get; init; }

    public long PayloadBytes { get; init; }

    /// <summary>Null in <c>local</c> mode.</summary>
    public long? WireBytes { get; init; }

    /// <summary>The emulator's own rate: of wire bytes, or of payload in <c>local</c> mode.</summary>
    [JsonPropertyName("mbit_per_s")]
    public double MbitPerSecond => Seconds > 0 ? Math.Round((WireBytes ?? PayloadBytes) * 8 / Seconds / 1e6, 6) : 0;

    /// <summary>A link or a role for a reader. The first replica's number is left out.</summary>
    public static string Label(string link, int? replica) =>
        link == WholeReplica ? $"{link} {replica}" : replica > 0 ? $"{link} of replica {replica}" : link;
}
