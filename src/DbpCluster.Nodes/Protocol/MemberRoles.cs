using Akka.Cluster;
using DbpCluster.Emulation.Plugins;
using DbpCluster.Emulation.Scenarios;

namespace DbpCluster.Nodes.Protocol;

/// <summary>What a member says of itself in Akka.Cluster's own gossip, which nodes of every version can read.</summary>
internal static class MemberRoles
{
    public const string Fusion = "fusion";
    public const string Antenna = "antenna";

    /// <summary>The version of the messages, the random streams and the slicing. Nodes must agree on it.</summary>
    public const string Version = VersionPrefix + "16";

    private const string VersionPrefix = "protocol-";
    private const string PluginPrefix = "plugin-";

    /// <summary>A node's plug-ins and the files that they load, each by its hash and its name.</summary>
    public static IEnumerable<string> Of(Catalogue catalogue) => catalogue.Plugins.SelectMany(plugin => plugin.Imports!
        .Select(file => Role(ImportPrefix(plugin.Sha256), file.Value, file.Key))
        .Prepend(Role(PluginPrefix, plugin.Sha256, plugin.File)));

    /// <summary>
    /// Why a node cannot work for fusion: it lacks one of fusion's plug-ins, or has another file. Otherwise null.
    /// </summary>
    public static string? PluginMismatch(IReadOnlySet<string> fusion, IReadOnlySet<string> node) => (
        from needed in PluginsOf(fusion)
        where PluginsOf(node).All(own => own.DifferenceFrom(needed) is not null)
        let like = PluginsOf(node).FirstOrDefault(own => own.Sha256 == needed.Sha256 || own.File == needed.File)
        select like?.DifferenceFrom(needed) is var (own, fusions)
            ? $"its plug-in {own} differs from fusion's {fusions}. Copy fusion's file to it."
            : $"it lacks fusion's plug-in {needed}. Start it with --plugin and a copy of that file.").FirstOrDefault();

    public static string VersionOf(Member member) =>
        member.Roles.FirstOrDefault(role => role.StartsWith(VersionPrefix, StringComparison.Ordinal)) ?? "no protocol version";

    private static string ImportPrefix(string pluginHash) => $"import-{pluginHash}-";

    private static string Role(string prefix, string hash, string name) => $"{prefix}{hash}-{Uri.EscapeDataString(name)}";

    private static IEnumerable<PluginRecord> PluginsOf(IReadOnlySet<string> roles) => FilesIn(roles, PluginPrefix).Select(
        plugin => new PluginRecord(plugin.Name, plugin.Hash, [], FilesIn(roles, ImportPrefix(plugin.Hash)).ToDictionary()));

    private static IEnumerable<(string Name, string Hash)> FilesIn(IReadOnlySet<string> roles, string prefix) =>
        from role in roles
        where role.StartsWith(prefix, StringComparison.Ordinal)
        let parts = role[prefix.Length..].Split('-', 2)
        select (Uri.UnescapeDataString(parts[^1]), parts[0]);
}
