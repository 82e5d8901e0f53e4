using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy;
using DbpCluster.Phy.Exchanges;

namespace DbpCluster.Emulation.Plugins;

/// <summary>Puts plug-ins' detectors and precoders into a catalogue, and finds them there.</summary>
internal static class PluginCatalogue
{
    extension(Catalogue catalogue)
    {
        /// <summary>The detectors and precoders that come from plug-ins.</summary>
        public IEnumerable<PluginKind> PluginKinds =>
            catalogue.Lists.SelectMany(list => catalogue.KindsOf(list).Entries).OfType<PluginKind>();

        /// <summary>The files that those come from.</summary>
        public IReadOnlyList<PluginRecord> Plugins => [.. catalogue.PluginKinds.Select(kind => kind.File).Distinct()];

        /// <summary>With what a plug-in defines. Without its processes that can be named, but not run.</summary>
        /// <exception cref="BadInputException">One has a name that is taken.</exception>
        public Catalogue With(PluginRecord plugin, PluginPool? processes) => plugin.Detectors.Aggregate(
            catalogue,
            (all, one) => Namesake(all, one) is { } other
                ? throw new BadInputException(
                    $"{plugin.File}: the name {one.Name} is taken by "
                    + $"{(other is PluginKind kind ? $"a {one.Noun} of {kind.File.File}" : $"a built-in {one.Noun}")}. "
                    + "Choose another.")
                : all.With(new PluginKind(plugin, one, processes), one.IsPrecoder));
    }

    /// <summary>The built-in entries, and these plug-ins' by name. Of two with one name, the first counts.</summary>
    public static Catalogue Naming(IEnumerable<PluginRecord> plugins) => plugins.Aggregate(
        Catalogue.BuiltIn,
        (all, plugin) =>
            all.With(plugin with { Detectors = [.. plugin.Detectors.Where(one => Namesake(all, one) is null)] }, null));

    private static DetectorKind? Namesake(Catalogue catalogue, DetectorRecord one) =>
        catalogue.KindsOf(one.IsPrecoder ? catalogue.Precoders : catalogue.Receivers).Find(one.Name);
}
