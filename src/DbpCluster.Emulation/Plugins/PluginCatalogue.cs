using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy;

namespace DbpCluster.Emulation.Plugins;

/// <summary>Puts plug-ins' detectors into a catalogue, and finds them there.</summary>
internal static class PluginCatalogue
{
    extension(Catalogue catalogue)
    {
        /// <summary>The files that some of the detectors come from.</summary>
        public IReadOnlyList<PluginRecord> Plugins =>
            [.. catalogue.Detectors.Entries.OfType<PluginKind>().Select(kind => kind.File).Distinct()];

        /// <summary>With a plug-in's detectors. Without its processes they can be named, but not run.</summary>
        /// <exception cref="BadInputException">One has a name that is taken.</exception>
        public Catalogue With(PluginRecord plugin, PluginPool? processes) => plugin.Detectors.Aggregate(
            catalogue,
            (all, detector) => all.Detectors.Find(detector.Name) is { } other
                ? throw new BadInputException(
                    $"{plugin.File}: the name {detector.Name} is taken by "
                    + $"{(other is PluginKind kind ? $"a detector of {kind.File.File}" : "a built-in detector")}. "
                    + "Choose another.")
                : all.With(new PluginKind(plugin, detector, processes)));
    }

    /// <summary>The built-in entries, and these plug-ins' detectors by name. Of two with one name, the first counts.</summary>
    public static Catalogue Naming(IEnumerable<PluginRecord> plugins) => plugins.Aggregate(
        Catalogue.BuiltIn,
        (all, plugin) =>
            all.With(plugin with { Detectors = [.. plugin.Detectors.Where(one => all.Detectors.Find(one.Name) is null)] }, null));
}
