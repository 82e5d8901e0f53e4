using DbpCluster.Emulation.ScenarioFiles;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Yaml;

namespace DbpCluster.Emulation.Sweeps;

/// <summary>Writes a scenario with its sweep, so that it reads back as the same curves.</summary>
/// <remarks>
/// A default can follow from a swept key, as the exchange does from the rounds. So a default is filled in only where it is the
/// same for every curve.
/// </remarks>
internal static class SweepWriter
{
    public static string Write(ScenarioDocument document, IReadOnlyList<SweepAxis> axes, IReadOnlyList<Curve> curves)
    {
        var (top, catalogue, writer) = (document.Open(), document.Catalogue, new CanonicalWriter(document));
        var byReceiver = curves.ToLookup(curve => (curve.Scenario.List, curve.Receiver.Name));
        var text = ScenarioWriter.Write(
            catalogue,
            key => Spell(key, top.Around(key), curves.Select(curve => curve.Scenario.Written(key))),
            list => Listed(list).Select(receiver => (ScenarioWriter.ValueFormatter)(key => key == ReceiverKeys.Name
                ? key.Write(receiver.Name)
                : Spell(
                    key, receiver.Keys,
                    byReceiver[(list, receiver.Name)].Select(curve => curve.Receiver.Find(key, curve.Scenario))))));
        text += $"{ScenarioKeys.FormatVersion.Name}: {StoredFormat.VersionOf(top.Map)}\n";
        return $"{text}{ScenarioKeys.Sweep.Name}:\n{string.Concat(axes.Select(axis => $"  {Quoted(axis.Name)}: {axis.Yaml}\n"))}";

        List<(string Name, Section Keys)> Listed(SectionKey list) =>
            axes.Any(axis => axis.Key == list) || curves.All(curve => curve.Scenario.List != list)
                ? []
                : ReceiverReader.Named(top, list, catalogue);

        string? Spell(ValueKey key, Section typed, IEnumerable<object?> values)
        {
            var spelled = values.Distinct().Select(value => ScenarioWriter.Spelled(key, value)).Distinct().Take(2).ToList();
            return spelled is [null] ? null
                : typed.Value(key) is { } given ? writer.Yaml(key, given, key.Path)
                : spelled is [var only] ? only
                : null;
        }
    }

    // A star within a key needs no quotes.
    private static string Quoted(string key) => YamlSyntax.Text(key.Replace('*', '_'))[0] == '"' ? YamlSyntax.Text(key) : key;
}
