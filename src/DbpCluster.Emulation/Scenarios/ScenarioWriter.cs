namespace DbpCluster.Emulation.Scenarios;

/// <summary>Writes a scenario with every default filled in. It reads back exactly, and equal scenarios give equal text.</summary>
internal static class ScenarioWriter
{
    /// <summary>Gives a key's value as YAML, or null to leave the key out.</summary>
    internal delegate string? ValueFormatter(ValueKey key);

    /// <summary>Gives a formatter for each item of a list of receivers or precoders.</summary>
    internal delegate IEnumerable<ValueFormatter> ListFormatter(SectionKey list);

    public static string Write(Scenario scenario) => Write(
        scenario.Catalogue,
        key => Spelled(key, scenario.Written(key)),
        list => scenario.Receivers.Where(_ => list == scenario.List)
            .Select(receiver => (ValueFormatter)(key => Spelled(key, receiver.Find(key, scenario)))));

    public static string Write(Catalogue catalogue, ValueFormatter system, ListFormatter itemsOf) => string.Concat(
        catalogue.Top.Keys.SelectMany(key => key switch
        {
            SectionKey { IsList: true } list => Under(
                list, itemsOf(list).SelectMany(
                    receiver => Lines(list.Keys, receiver).Select((line, at) => (at == 0 ? "- " : "  ") + line))),
            SectionKey section => Under(section, Lines(section.Keys, system)),
            _ => Lines([key], system),
        }).Select(line => line + "\n"));

    public static string? Spelled(ValueKey key, object? value) => value is null ? null : key.Write(value);

    private static IEnumerable<string> Lines(IEnumerable<Key> keys, ValueFormatter spell) =>
        from key in keys.OfType<ValueKey>()
        let text = spell(key)
        where text is not null
        select $"{key.Name}: {text}";

    private static IEnumerable<string> Under(Key key, IEnumerable<string> lines) =>
        lines.ToList() is [_, ..] all ? all.Select(line => "  " + line).Prepend($"{key.Name}:") : [];
}
