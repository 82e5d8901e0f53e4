using System.Text.Json.Nodes;
using DbpCluster.Emulation.Values;
using DbpCluster.Emulation.Yaml;
using DbpCluster.Phy.Channels.Selective;
using DbpCluster.Phy.Drops;

namespace DbpCluster.Emulation.Scenarios;

/// <summary>
/// What a key changes. That decides whether it is a column of the results, and whether a resumed run may alter it.
/// </summary>
internal enum Effect
{
    /// <summary>A frame's errors. It is a column, and is fixed once a point is counted.</summary>
    Errors,

    /// <summary>Other figures of a row, or errors only by way of something that is checked itself. It is a column.</summary>
    Figures,

    /// <summary>Only which frames are counted, or nothing. It is no column.</summary>
    None,
}

/// <summary>A key of the scenario file.</summary>
/// <param name="path">Its name behind that of its section, as <c>channel.coherence</c>.</param>
/// <param name="description">A sentence for the schema and the help.</param>
internal abstract class Key(string path, string description)
{
    public string Path => path;

    public string Name { get; } = path[(path.LastIndexOf('.') + 1)..];

    public string Description => description;

    public abstract JsonObject Schema();
}

/// <summary>A key that the scenario's reader ignores.</summary>
internal sealed class OtherKey(string path, string description, Func<JsonObject> schema) : Key(path, description)
{
    public override JsonObject Schema() => schema();
}

/// <summary>A key that holds a value. Reading, writing, the schema, sweeps, resuming and its column follow from it.</summary>
internal abstract class ValueKey(string path, string description) : Key(path, description)
{
    /// <summary>Whether its value is free text, which <c>--set</c> takes as typed.</summary>
    public bool IsText { get; init; }

    /// <summary>Whether that text names a file, relative to the scenario.</summary>
    public bool IsFile { get; init; }

    /// <summary>Reads that file, where the scenario holds its content in place of its path.</summary>
    public Func<string, object>? Load { get; init; }

    public Effect Effect { get; init; } = Effect.Errors;

    public string Column { get; init; } = path.Replace('.', '_');

    /// <summary>The value where none is given, which may follow from other keys. Null is no value.</summary>
    public Func<Scenario, object?> Default { get; init; } = _ => null;

    /// <summary>The value that counts, where other keys can limit the one given or leave it without effect.</summary>
    public Func<Scenario, object?>? InEffect { get; init; }

    /// <summary>
    /// Whether other keys determine its value. It is then not written, so that it changes when they do.
    /// </summary>
    public Func<Scenario, bool> Follows { get; init; } = _ => false;

    /// <summary>For an option, the key that chooses the detector, the code or the channel model that may have it.</summary>
    public ValueKey? Chooser { get; init; }

    /// <summary>The value that another key must have for this one to count.</summary>
    public (ValueKey Key, object Value)? OnlyWith { get; init; }

    /// <summary>Where its value is a set of keys, those. Each can be set and swept by itself.</summary>
    public SectionKey? Parts { get; init; }

    public abstract object Read(YamlValue value, string name);

    public abstract string Write(object value);

    /// <summary>The value in a table: a number, with times in seconds, or text.</summary>
    public object? Cell(object? value) => value switch
    {
        null or int or long or double or string => value,
        TimeSpan time => time.TotalSeconds,
        UserSpeeds { Kmh: [var only] } => only,
        ClusterLayout or CsiBlock or Places or AntennaPanel => value.ToString(),
        _ => Write(value),
    };
}

internal sealed class Key<T>(string path, Rule<T> rule, string description) : ValueKey(path, description)
    where T : notnull
{
    public Key(string path, Rule<T> rule, T usual, string description)
        : this(path, rule, description)
    {
        object boxed = usual;
        Default = _ => boxed;
    }

    public Rule<T> Rule => rule;

    public override object Read(YamlValue value, string name) => rule.Read(value, name);

    public override string Write(object value) => rule.Write((T)value);

    public override JsonObject Schema() => rule.Schema();
}
