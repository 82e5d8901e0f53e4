using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Exchanges;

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
}

/// <summary>One movement of data in an exchange. The <see cref="Topology"/> says along which links.</summary>
/// <param name="Kind">Who needs what.</param>
/// <param name="Round">From 0. A round is a phase towards fusion, and the answer to it if there is one.</param>
/// <param name="Fields">The message on the link of a cluster of so many antennas.</param>
internal sealed record Phase(PhaseKind Kind, int Round, Func<int, Field[]> Fields)
{
    public bool IsTowardsFusion => Kind != PhaseKind.Broadcast;

    public static Phase Reduce(int round, Field[] fields) => new(PhaseKind.Reduce, round, _ => fields);

    public static Phase PassOn(int round, Field[] fields) => new(PhaseKind.PassOn, round, _ => fields);

    public static Phase Gather(int round, Func<int, Field[]> fields) => new(PhaseKind.Gather, round, fields);

    /// <summary>So many phases towards fusion, with a broadcast of the answer between each and the next.</summary>
    public static IEnumerable<Phase> InRounds(int rounds, Func<int, Phase> up, Field[] answer) => Enumerable.Range(0, rounds)
        .SelectMany(round => new[] { up(round), new Phase(PhaseKind.Broadcast, round, _ => answer) }).SkipLast(1);
}
