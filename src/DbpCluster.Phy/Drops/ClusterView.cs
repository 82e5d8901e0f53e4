namespace DbpCluster.Phy.Drops;

/// <summary>The part of the system that one cluster deals with. The sizes of its arrays and messages follow from this.</summary>
/// <param name="FirstAntenna">Its first antenna's index in the whole array.</param>
/// <param name="Antennas">The number of its antennas.</param>
/// <param name="Streams">The number of streams that it serves.</param>
internal readonly record struct ClusterView(int FirstAntenna, int Antennas, int Streams);
