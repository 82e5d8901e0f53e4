using Akka.Cluster;

namespace DbpCluster.Nodes.Protocol;

/// <summary>What a member says of itself in Akka.Cluster's own gossip, which nodes of every version can read.</summary>
internal static class Roles
{
    public const string Fusion = "fusion";
    public const string Antenna = "antenna";

    /// <summary>The version of the messages, the random streams and the slicing. Nodes must agree on it.</summary>
    public const string Version = VersionPrefix + "5";

    private const string VersionPrefix = "protocol-";

    public static string VersionOf(Member member) =>
        member.Roles.FirstOrDefault(role => role.StartsWith(VersionPrefix, StringComparison.Ordinal)) ?? "no protocol version";
}
