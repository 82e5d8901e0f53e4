using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Interconnect;

internal enum PhaseKind
{
    /// <summary>Each cluster sends a message of one shape, and fusion needs only their sum. So a relay adds.</summary>
    Reduce,

    /// <summary>
    /// Each cluster hears its children's messages, and sends one of the same shape that stands for them and itself.
    /// </summary>
    PassOn,

    /// <summary>Fusion needs each cluster's message.</summary>
    Gather,

    /// <summary>Fusion sends all clusters one message.</summary>
    Broadcast,

    /// <summary>Fusion sends each cluster a message of its own, which is one array.</summary>
    Scatter,
}

/// <summary>One movement of data in an exchange. The <see cref="Topology"/> says along which links.</summary>
/// <param name="Kind">Who needs what.</param>
/// <param name="Round">From 0. A round is a phase towards fusion and the answer to it, where there are those.</param>
/// <param name="Fields">The message on a cluster's link, which follows from that cluster's view.</param>
internal sealed record Phase(PhaseKind Kind, int Round, Func<ClusterView, Field[]> Fields)
{
    /// <summary>Whether a deployed radio has done it before the slot, so that the data do not wait for it.</summary>
    public bool IsAhead { get; init; }

    public bool IsTowardsFusion => Kind is not (PhaseKind.Broadcast or PhaseKind.Scatter);

    /// <summary>Whether each cluster has a message of its own, which the relays on its path forward as it is.</summary>
    public bool IsForwarded => Kind is PhaseKind.Gather or PhaseKind.Scatter;

    /// <summary>So many phases towards fusion, with a broadcast of the answer between each and the next.</summary>
    public static IEnumerable<Phase> InRounds(int rounds, Func<int, Phase> up, Func<ClusterView, Field[]> answer) =>
        Enumerable.Range(0, rounds).SelectMany(round => new[] { up(round), new(PhaseKind.Broadcast, round, answer) }).SkipLast(1);
}
