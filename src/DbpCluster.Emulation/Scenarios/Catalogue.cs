using DbpCluster.Phy.Catalogues;
using DbpCluster.Phy.Channels;
using DbpCluster.Phy.Channels.Flat;
using DbpCluster.Phy.Channels.Selective;
using DbpCluster.Phy.Coding;
using DbpCluster.Phy.Coding.Ldpc;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Precoding;

namespace DbpCluster.Emulation.Scenarios;

/// <summary>The detectors, precoders, codes and channel models that a scenario can name.</summary>
/// <remarks>Plug-ins add detectors and precoders, so those belong to an instance.</remarks>
internal sealed class Catalogue(Registry<DetectorKind> detectors, Registry<DetectorKind> precoders)
{
    private SectionKey? _top;

    public static Registry<CodeKind> Codes { get; } = new([ConvolutionalCode.Kind, NoCode.Kind, LdpcCode.Kind]);

    public static Registry<ChannelKind> Channels { get; } = new(
    [
        RayleighChannel.Kind,
        AwgnChannel.Kind,
        CorrelatedChannel.Kind,
        RicianChannel.Kind,
        StoredChannel.Kind,
        TdlChannel.Kind,
        CdlChannel.Kind,
        CellFreeKeys.Kind,
    ]);

    public static Catalogue BuiltIn { get; } = new(DetectorCatalogue.BuiltIn, PrecoderCatalogue.BuiltIn);

    public Registry<DetectorKind> Detectors => detectors;

    /// <summary>Every key of a scenario, these entries' options included.</summary>
    /// <remarks>Sections are told apart by identity, so threads that ask at once must all get the same ones.</remarks>
    public SectionKey Top => _top ?? LazyInitializer.EnsureInitialized(ref _top, () => new(
        ScenarioKeys.TopName, "What DbpCluster emulates. Every key is optional.",
        [
            .. ScenarioKeys.Table.Keys.Select(key => key == ScenarioKeys.Receivers ? ReceiverKeys.ListOf(detectors)
                : key == ScenarioKeys.Precoders ? ReceiverKeys.PrecoderListOf(precoders)
                : key),
        ]));

    public SectionKey Receivers => (SectionKey)Top.Find(ReceiverKeys.Section)!;

    public SectionKey Precoders => (SectionKey)Top.Find(ScenarioKeys.Precoders.Name)!;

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
    public Registry<DetectorKind> KindsOf(SectionKey list) => list == Precoders ? precoders : detectors;

    public Catalogue With(DetectorKind kind, bool isPrecoder = false) =>
        isPrecoder ? new(detectors, precoders.With(kind)) : new(detectors.With(kind), precoders);
}
