using System.Numerics;

namespace DbpCluster.Phy.Plugins;

/// <summary>A decentralized precoder that <c>dbp --plugin</c> loads from an assembly.</summary>
/// <remarks>The rules of <see cref="IDetectorPlugin"/> hold for it too. The users receive Hᵀx.</remarks>
public interface IPrecoderPlugin
{
    /// <summary>The precoder's name in scenarios and results.</summary>
    string Name { get; }

    /// <summary>How the clusters' messages reach fusion.</summary>
    Combine Combine => Combine.Gather;

    /// <summary>Fusion's work, with which each round begins.</summary>
    /// <param name="site">What fusion knows without being told, with the symbols.</param>
    /// <param name="up">The clusters' messages of the last round. Null in round 0.</param>
    /// <returns>What every cluster gets.</returns>
    Message Fusion(FusionInput site, IReadOnlyList<Message>? up);

    /// <summary>A cluster's work in one round.</summary>
    /// <param name="local">What the cluster knows. It has no y.</param>
    /// <param name="down">Fusion's message.</param>
    /// <returns>Its samples, or the message that begins a further round.</returns>
    ClusterReply Cluster(ClusterInput local, Message down);
}

/// <summary>How a precoder's cluster ends a round. All clusters must transmit in the same one.</summary>
public sealed class ClusterReply
{
    private ClusterReply(Reply reply) => Reply = reply;

    internal Reply Reply { get; }

    /// <summary>Begins a further round.</summary>
    /// <param name="up">What goes towards fusion.</param>
    public static ClusterReply Send(Message up) => new(new(up ?? throw new ArgumentNullException(nameof(up)), isResult: false));

    /// <summary>Ends the batch. The emulator scales the array's power.</summary>
    /// <param name="x">What the antennas send, as [block, antenna, vector].</param>
    public static ClusterReply Transmit(ReadOnlySpan<Complex> x) => new(new(new Message().Add("x", x, x.Length), isResult: true));
}
