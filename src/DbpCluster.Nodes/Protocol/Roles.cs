using Akka.Cluster;
using DbpCluster.Emulation.Plugins;
using DbpCluster.Emulation.Scenarios;

namespace DbpCluster.Nodes.Protocol;

/// <summary>What a member says of itself in Akka.Cluster's own gossip, which nodes of every version can read.</summary>
internal static class Roles
{
    public const string Fusion = "fusion";
    public const string Antenna = "antenna";

    /// <summary>The version of the messages, the random streams and the slicing. Nodes must agree on it.</summary>
    public const string Version = VersionPrefix + "8";

    private const string VersionPrefix = "protocol-";
    private const string PluginPrefix = "plugin-";

    /// <summary>A node's plug-ins, each by its hash and its file's name.</summary>
    public static IEnumerable<string> Of(Catalogue catalogue) =>
        catalogue.Plugins.Select(plugin => $"{PluginPrefix}{plugin.Sha256}-{Uri.EscapeDataString(plugin.File)}");

    /// <summary>
    /// Why a node cannot work for fusion: it lacks one of fusion's plug-ins, or has another file. Otherwise null.
    /// </summary>
    public static string? PluginMismatch(IReadOnlySet<string> fusion, IReadOnlySet<string> node) => (
        from needed in PluginsOf(fusion)
        where PluginsOf(node).All(own => own.Sha256 != needed.Sha256)
        select PluginsOf(node).FirstOrDefault(own => own.File == needed.File) is { } other
            ? $"its plug-in {other} differs from fusion's {needed}. Copy fusion's file to it."
            : $"it lacks fusion's plug-in {needed}. Start it with --plugin and a copy of that file.").FirstOrDefault();

    public static string VersionOf(Member member) =>
        member.Roles.FirstOrDefault(role => role.StartsWith(VersionPrefix, StringComparison.Ordinal)) ?? "no protocol version";

    private static IEnumerable<PluginRecord> PluginsOf(IReadOnlySet<string> roles) =>
        from role in roles
        where role.StartsWith(PluginPrefix, StringComparison.Ordinal)
        let parts = role[PluginPrefix.Length..].Split('-', 2)
        select new PluginRecord(Uri.UnescapeDataString(parts[^1]), parts[0], []);
}
