using DbpCluster.Emulation.Plugins;
using DbpCluster.Emulation.Scenarios.Keys;
using DbpCluster.Emulation.Stages;
using DbpCluster.Phy;
using DbpCluster.Phy.Catalogues;
using DbpCluster.Phy.Channels;
using DbpCluster.Phy.Channels.Selective;
using DbpCluster.Phy.Coding;
using DbpCluster.Phy.Coding.Ldpc;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Precoding;

namespace DbpCluster.Emulation.Scenarios;

/// <summary>The detectors, precoders, codes and channel models that a scenario can name.</summary>
internal sealed class Catalogue(Registry<DetectorKind> detectors, Registry<CodeKind> codes, Registry<ChannelKind> channels)
{
    private SectionKey? _top;

    public static Catalogue BuiltIn { get; } = new(
        DetectorCatalogue.BuiltIn,
        new(
        [
            ConvolutionalCode.Kind,
            NoCode.Kind,
            LdpcCode.Kind,
        ]),
        new(
        [
            RayleighChannel.Kind,
            AwgnChannel.Kind,
            CorrelatedChannel.Kind,
            RicianChannel.Kind,
            StoredChannel.Kind,
            TdlChannel.Kind,
            CdlChannel.Kind,
        ]));

    /// <summary>The files that some of the detectors come from.</summary>
    public IReadOnlyList<PluginRecord> Plugins =>
        field ??= [.. detectors.Entries.OfType<PluginKind>().Select(kind => kind.File).Distinct()];

    public Registry<DetectorKind> Detectors => detectors;

    public Registry<DetectorKind> Precoding { get; } = PrecoderCatalogue.BuiltIn;

    public Registry<CodeKind> Codes => codes;

    public Registry<ChannelKind> Channels => channels;

    /// <summary>Every key of a scenario, these entries' options included.</summary>
    /// <remarks>Sections are told apart by identity, so threads that ask at once must all get the same ones.</remarks>
    public SectionKey Top => _top ?? LazyInitializer.EnsureInitialized(ref _top, () => new(
        ScenarioKeys.TopName, "What DbpCluster emulates. Every key is optional.", ScenarioKeys.Table.For(this)));

    public SectionKey Channel => (SectionKey)Top.Find(ChannelKeys.Section)!;

    public SectionKey Receivers => (SectionKey)Top.Find(ReceiverKeys.Section)!;

    public SectionKey Precoders => (SectionKey)Top.Find(PrecoderKeys.Section)!;

    /// <summary>The lists of what is compared, one for each direction.</summary>
    public IEnumerable<SectionKey> Lists => [Receivers, Precoders];

    /// <summary>The keys that hold a value of the scenario itself, in whichever section.</summary>
    public IReadOnlyList<ValueKey> SystemKeys => field ??= [.. Top.Keys.SelectMany(
        key => key is SectionKey { IsList: false } section ? section.ValueKeys : new[] { key }.OfType<ValueKey>())];

    public SectionKey ListOf(Direction direction) => direction == Direction.Downlink ? Precoders : Receivers;

    /// <summary>The list within which a key lies that is typed as <c>receivers.NAME.KEY</c>, or null.</summary>
    public SectionKey? ListAround(string key) =>
        Lists.FirstOrDefault(list => key.StartsWith(list.Name + ".", StringComparison.OrdinalIgnoreCase));

    /// <summary>What a list's items can be.</summary>
    public Registry<DetectorKind> KindsOf(SectionKey list) => list.Name == PrecoderKeys.Section ? Precoding : detectors;

    /// <summary>With a plug-in's detectors. Without its processes they can be named, but not run.</summary>
    /// <exception cref="BadInputException">One has a name that is taken.</exception>
    public Catalogue With(PluginRecord plugin, PluginPool? processes) => new(
        plugin.Detectors.Aggregate(detectors, (all, detector) => all.Find(detector.Name) is { } other
            ? throw new BadInputException(
                $"{plugin.File}: the name {detector.Name} is taken by "
                + $"{(other is PluginKind kind ? $"a detector of {kind.File.File}" : "a built-in detector")}. Choose another.")
            : all.With(new PluginKind(plugin, detector, processes))),
        codes, channels);

    /// <summary>
    /// The built-in entries, and the names of these plug-ins' detectors. Of two with one name, the first counts.
    /// </summary>
    public static Catalogue Naming(IEnumerable<PluginRecord> plugins) => plugins.Aggregate(
        BuiltIn,
        (all, plugin) =>
            all.With(plugin with { Detectors = [.. plugin.Detectors.Where(one => all.Detectors.Find(one.Name) is null)] }, null));
}
