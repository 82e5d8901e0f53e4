namespace DbpCluster.Phy;

/// <summary>How the antenna clusters are linked to fusion.</summary>
public enum TopologyKind
{
    /// <summary>Each cluster has a link to fusion.</summary>
    Star,

    /// <summary>Each cluster sends to the next, and the last one to fusion.</summary>
    Chain,

    /// <summary>Fusion and each relay have up to a fan-in of children. The last clusters are nearest to fusion.</summary>
    Tree,
}
