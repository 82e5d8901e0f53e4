namespace DbpCluster.Phy.Plugins;

/// <summary>How the clusters' messages reach fusion.</summary>
public enum Combine
{
    /// <summary>Fusion gets each cluster's message.</summary>
    Gather,

    /// <summary>Fusion gets their sum, so relays add.</summary>
    Sum,

    /// <summary>
    /// A cluster gets its children's messages in <see cref="ClusterInput.Below"/>, and its link carries only what it returns.
    /// </summary>
    Sequential,
}

/// <summary>A decentralized detector that <c>dbp --plugin</c> loads from an assembly.</summary>
/// <remarks>
/// The class must be public, with a constructor that takes nothing. Its settable properties of type bool, int, double or string
/// are its options. Each side has an instance of its own for a batch, so fields keep state between rounds.
/// </remarks>
public interface IDetectorPlugin
{
    /// <summary>The detector's name in scenarios and results.</summary>
    string Name { get; }

    /// <summary>How the clusters' messages reach fusion.</summary>
    Combine Combine => Combine.Gather;

    /// <summary>A cluster's work in one round.</summary>
    /// <param name="local">What the cluster knows.</param>
    /// <param name="down">Fusion's answer to the last round. Null in round 0.</param>
    /// <returns>What it sends.</returns>
    Message Cluster(ClusterInput local, Message? down);

    /// <summary>Fusion's work in one round.</summary>
    /// <param name="site">What fusion knows without being told.</param>
    /// <param name="up">Each cluster's message, or only their sum, or in a sequential exchange each child's.</param>
    /// <returns>The result, or the message that begins a further round.</returns>
    Reply Fusion(FusionInput site, IReadOnlyList<Message> up);
}
