using System.Text.Json;
using System.Text.Json.Nodes;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Values;
using DbpCluster.Emulation.Yaml;
using DbpCluster.Phy;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Exchanges;

namespace DbpCluster.Emulation.ScenarioFiles;

/// <summary>Keeps the meaning of a stored scenario when a default has changed, or its folder has moved.</summary>
/// <remarks>
/// A stored scenario has every default filled in, except those that differ between the curves of a sweep. So a sweep is stored
/// with the key <c>format_version</c>, and in format 1, which had no such key, the run's own record tells.
/// </remarks>
internal static class StoredFormat
{
    public static Rule<int> Version { get; } = Rules.Count(1, ScenarioKeys.CurrentFormat);

    public static int VersionOf(YamlMap scenario) => scenario.Find(ScenarioKeys.FormatVersion.Name) is { Value.IsNull: false } key
        ? Version.Read(key.Value, ScenarioKeys.FormatVersion.Name)
        : ScenarioKeys.CurrentFormat;

    public static bool IsVersion1(YamlMap scenario) => VersionOf(scenario) == 1;

    /// <summary>The scenario of a run's folder of that format.</summary>
    public static ScenarioDocument OfVersion(ScenarioDocument document, int version) =>
        document.Open() is var top && SweepsWithoutVersion(top)
            ? document.With(ScenarioKeys.FormatVersion, new YamlScalar(top.Map.Place, Version.Write(version)))
            : top.Has(ScenarioKeys.Sweep) ? document
            : WithEarlierFrontEnd(WithFreshCsi(document, version), version);

    /// <summary>A scenario outside a run's folder. It may be a copy of one that was stored in an earlier format.</summary>
    /// <remarks>
    /// Such a copy lists every default, even <c>decoding</c> beside another code. Format 3 added <c>layers</c> to those, and
    /// format 4 put <c>covariance</c> beside each receiver's <c>whiten</c>. Receivers that a user has typed anew
    /// have today's meaning.
    /// </remarks>
    public static ScenarioDocument OfUnknownVersion(ScenarioDocument document)
    {
        string[] listed =
        [
            "name", "antennas", "users", "clusters", "code", "decoding", "csi", "stop", "link", "on_loss", "wait_seconds", "seed",
        ];
        return document.Root is not YamlMap map || Array.Exists(listed, key => map.Find(key) is null) ? document
            : map.Find(ScenarioKeys.Layers.Name) is null ? OfVersion(document, 2)
            : map.Find(ReceiverKeys.Section)?.Value is YamlList { Items: var receivers }
                && receivers.All(IsListedWithoutCovariance) ? OfVersion(document, 3)
            : document;

        static bool IsListedWithoutCovariance(YamlValue receiver) => receiver is YamlMap keys
            && keys.Find(FrontEndKeys.Covariance.Name) is null
            && Array.TrueForAll(["name", "detector", "exchange", "format", "whiten"], key => keys.Find(key) is not null);
    }

    /// <summary>For a run's own scenario.yaml: the format of its folder, and where that was. Null for any other file.</summary>
    public static (int Version, string? Folder)? RunOf(string path)
    {
        var record = Path.Join(Path.GetDirectoryName(path), "run.json");
        try
        {
            return Path.GetFileName(path) == "scenario.yaml" && File.Exists(record)
                && JsonNode.Parse(File.ReadAllText(record)) is JsonObject json && (int?)json["format_version"] is { } version
                ? (version, (string?)json["folder"])
                : null;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or FormatException)
        {
            return null;
        }
    }

    /// <summary>One curve's scenario, with those defaults of its format written out that are no longer the defaults.</summary>
    public static ScenarioDocument Migrated(ScenarioDocument document)
    {
        var version = VersionOf(document.Open().Map);
        document = WithEarlierFrontEnd(WithFreshCsi(document, version), version);
        if (version != 1)
        {
            return document;
        }

        var (top, catalogue) = (document.Open(), document.Catalogue);
        if (top.Open(ScenarioKeys.Channel) is var channel && channel.Find(ChannelKeys.Model) == StoredChannel.Kind)
        {
            document = document.With(ScenarioKeys.Channel, WithDefault(channel.Map, StoredChannel.Normalize.Name, "user"));
        }

        if (top.Value(ScenarioKeys.Receivers) is not { } list)
        {
            return document;
        }

        var receivers =
            from one in ReceiverReader.Named(top, catalogue.Receivers, catalogue)
            let isRotated = one.Keys.Find((ValueKey)one.Keys.Key.Find(GmpExchange.TransformOption.Name)!) is Transform.Svd
            select isRotated
                ? WithDefault(WithDefault(WithDefault(one.Keys.Map, "name", one.Name), "iterations", "5"), "damping", "1")
                : one.Keys.Map;
        return document.With(ScenarioKeys.Receivers, new YamlList(list.Place, [.. receivers]));
    }

    /// <summary>The scenario as a study's journal hashes it. Stored journals hold those hashes, so this text is fixed.</summary>
    public static string JournalText(Scenario scenario) => string.Join(
        '\n',
        ScenarioWriter.Write(scenario).Split('\n')
            .Where(line => line is not ("topology: star" or "direction: uplink" or "adc_bits: ideal" or "    whiten: true"
                    or "layers: 1" or "csi_age: 0ms" or "    covariance: known" or "    passes: 1")
                && line != $"pilots: {scenario.Users}")
            .Select(line => line switch
            {
                "    exchange: whitened" => "    exchange: samples",
                "    exchange: samples" when scenario.Receivers.Any(one => SamplesWereWhitened(scenario, one)) =>
                    $"{line} at fusion",
                _ => line,
            }));

    /// <summary>Whether it matters to <c>samples</c> that it now leaves the front end to fusion, and sends PRBs.</summary>
    private static bool SamplesWereWhitened(Scenario scenario, Receiver receiver) =>
        !scenario.IsDownlink && (scenario.Csi == Csi.Pilots || scenario.HasCarrier || !scenario.FrontEndOf(receiver).IsIdeal);

    /// <summary>
    /// Before format 4, every cluster was given its interferers' channel, and <c>samples</c> was <c>whitened</c>.
    /// </summary>
    private static ScenarioDocument WithEarlierFrontEnd(ScenarioDocument document, int version)
    {
        if (version >= 4 || ScenarioReader.Unchecked(document) is not { IsDownlink: false } system)
        {
            return document;
        }

        var top = document.Open();
        var receivers = ReceiverReader.Named(top, system.List, system.Catalogue).Select(one =>
        {
            var (map, place) = (WithDefault(one.Keys.Map, ReceiverKeys.Name.Name, one.Name), one.Keys.Map.Place);
            var converters = system.Receivers[0].With(ReceiverKeys.AdcBits, one.Keys.Find(ReceiverKeys.AdcBits));
            map = system.Interferers > 0 ? WithDefault(map, FrontEndKeys.Covariance.Name, "known") : map;
            return one.Keys.Find(ReceiverKeys.Exchange) is ExchangeChoice.Samples && SamplesWereWhitened(system, converters)
                ? map.With(new(place, ReceiverKeys.Exchange.Name, new YamlScalar(place, ExchangeChoice.Whitened)))
                : map;
        });
        return document.With(ScenarioKeys.Receivers, new YamlList(top.Map.Place, [.. receivers]));
    }

    /// <summary>Before format 3, a downlink precoded from the channel of the moment.</summary>
    private static ScenarioDocument WithFreshCsi(ScenarioDocument document, int version) =>
        version < 3 && document.Open() is var top && top.Find(ScenarioKeys.Direction) is Direction.Downlink
            ? document with { Root = WithDefault(top.Map, ScenarioKeys.CsiAge.Name, "0") }
            : document;

    private static bool SweepsWithoutVersion(Section top) => top.Has(ScenarioKeys.Sweep) && !top.Has(ScenarioKeys.FormatVersion);

    /// <summary>With this value for the key, unless it has one.</summary>
    private static YamlMap WithDefault(YamlMap map, string key, string value) =>
        map.Find(key) is { Value.IsNull: false } ? map : map.With(new(map.Place, key, new YamlScalar(map.Place, value)));
}
