using DbpCluster.Emulation.Scenarios.Keys;
using DbpCluster.Emulation.Stages;
using DbpCluster.Phy.Catalogues;
using DbpCluster.Phy.Channels;
using DbpCluster.Phy.Coding;
using DbpCluster.Phy.Detection;

namespace DbpCluster.Emulation.Scenarios;

/// <summary>The detectors, codes and channel models that a scenario can name.</summary>
internal sealed class Catalogue(Registry<DetectorKind> detectors, Registry<CodeKind> codes, Registry<ChannelKind> channels)
{
    public static Catalogue BuiltIn { get; } = new(
        DetectorCatalogue.BuiltIn,
        new(
        [
            ConvolutionalCode.Kind,
            NoCode.Kind,
        ]),
        new(
        [
            RayleighChannel.Kind,
            AwgnChannel.Kind,
            CorrelatedChannel.Kind,
            RicianChannel.Kind,
            StoredChannel.Kind,
        ]));

    public Registry<DetectorKind> Detectors => detectors;

    public Registry<CodeKind> Codes => codes;

    public Registry<ChannelKind> Channels => channels;

    /// <summary>Every key of a scenario, these entries' options included.</summary>
    public SectionKey Top => field ??= new(
        ScenarioKeys.TopName, "What DbpCluster emulates. Every key is optional.", ScenarioKeys.Table.For(this));

    public SectionKey Channel => (SectionKey)Top.Find(ChannelKeys.Section)!;

    public SectionKey Receivers => (SectionKey)Top.Find(ReceiverKeys.Section)!;

    /// <summary>The keys that hold a value of the scenario itself, in whichever section.</summary>
    public IReadOnlyList<ValueKey> SystemKeys => field ??= [.. Top.Keys.SelectMany(
        key => key is SectionKey { IsList: false } section ? section.ValueKeys : new[] { key }.OfType<ValueKey>())];
}
