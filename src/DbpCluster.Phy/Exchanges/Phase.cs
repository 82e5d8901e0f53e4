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

    /// <summary>Fusion sends each cluster a message of its own, which is one array.</summary>
    Scatter,
}

/// <summary>One movement of data in an exchange. The <see cref="Topology"/> says along which links.</summary>
/// <param name="Kind">Who needs what.</param>
/// <param name="Round">From 0. A round is a phase towards fusion and the answer to it, where there are those.</param>
/// <param name="Fields">The message on the link of a cluster of so many antennas.</param>
internal sealed record Phase(PhaseKind Kind, int Round, Func<int, Field[]> Fields)
{
    /// <summary>Whether it stands for the air between the antennas and the users, whom fusion emulates.</summary>
    /// <remarks>
    /// It follows the links, but is no part of the interconnect: it is exact, is never slowed, and is counted apart.
    /// </remarks>
    public bool IsAir { get; init; }

    public bool IsTowardsFusion => Kind is not (PhaseKind.Broadcast or PhaseKind.Scatter);

    /// <summary>Whether each cluster has a message of its own, which the relays on its path forward as it is.</summary>
    public bool IsForwarded => Kind is PhaseKind.Gather or PhaseKind.Scatter;

    public static Phase Reduce(int round, Field[] fields) => new(PhaseKind.Reduce, round, _ => fields);

    public static Phase PassOn(int round, Field[] fields) => new(PhaseKind.PassOn, round, _ => fields);

    public static Phase Gather(int round, Func<int, Field[]> fields) => new(PhaseKind.Gather, round, fields);

    public static Phase Broadcast(int round, Field[] fields) => new(PhaseKind.Broadcast, round, _ => fields);

    public static Phase Scatter(int round, Func<int, Field> field) =>
        new(PhaseKind.Scatter, round, antennas => [field(antennas)]);

    /// <summary>So many phases towards fusion, with a broadcast of the answer between each and the next.</summary>
    public static IEnumerable<Phase> InRounds(int rounds, Func<int, Phase> up, Field[] answer) => Enumerable.Range(0, rounds)
        .SelectMany(round => new[] { up(round), Broadcast(round, answer) }).SkipLast(1);
}
