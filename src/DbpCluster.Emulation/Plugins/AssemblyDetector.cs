using System.Globalization;
using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;
using DbpCluster.Phy.Catalogues;
using DbpCluster.Phy.Plugins;

namespace DbpCluster.Emulation.Plugins;

/// <summary>A class of a plug-in's assembly, with its options.</summary>
internal sealed class AssemblyDetector
{
    private static readonly Dictionary<Type, string> OptionTypes = new()
    {
        [typeof(bool)] = "bool",
        [typeof(int)] = "int",
        [typeof(double)] = "float",
        [typeof(string)] = "str",
    };

    private readonly ConstructorInfo _constructor;
    private readonly Dictionary<string, PropertyInfo> _options;

    private AssemblyDetector(Type type)
    {
        _constructor = type.GetConstructor([])
            ?? throw new InvalidDataException($"{type.Name} needs a public constructor without parameters.");
        _options = type.GetProperties(BindingFlags.Public | BindingFlags.Instance)
            .Where(property => property is { SetMethod.IsPublic: true, CanRead: true, Name: not nameof(IDetectorPlugin.Name) }
                && OptionTypes.ContainsKey(TypeOf(property)))
            .ToDictionary(property => JsonNamingPolicy.SnakeCaseLower.ConvertName(property.Name));
        var usual = Create([]);
        var (name, combine) = usual switch
        {
            IDetectorPlugin and IPrecoderPlugin =>
                throw new InvalidDataException($"{type.Name} is both a detector and a precoder. Give each a class of its own."),
            IPrecoderPlugin precoder => (precoder.Name, precoder.Combine),
            _ => (((IDetectorPlugin)usual).Name, ((IDetectorPlugin)usual).Combine),
        };
        Record = new(
            name ?? "", Settings.Text(Enum.IsDefined(combine) ? combine : Combine.Gather),
            [.. _options.Select(
                one => new OptionRecord(one.Key, OptionTypes[TypeOf(one.Value)], TextOf(one.Value.GetValue(usual))))])
        { IsPrecoder = usual is IPrecoderPlugin };
    }

    public DetectorRecord Record { get; }

    /// <summary>Those of a new load of the plug-in.</summary>
    /// <exception cref="InvalidDataException">It is no assembly, or has no detector or precoder.</exception>
    public static List<AssemblyDetector> AllIn(PinnedAssemblies plugin)
    {
        try
        {
            return plugin.Load().GetExportedTypes()
                .Where(type => type is { IsAbstract: false, ContainsGenericParameters: false }
                    && (type.IsAssignableTo(typeof(IDetectorPlugin)) || type.IsAssignableTo(typeof(IPrecoderPlugin))))
                .Select(type => new AssemblyDetector(type)).ToList() is [_, ..] found
                ? found
                : throw new InvalidDataException(
                    $"it has no public class that implements {nameof(IDetectorPlugin)} or {nameof(IPrecoderPlugin)}.");
        }
        catch (BadImageFormatException)
        {
            throw new InvalidDataException("it is not a .NET assembly that can run here.");
        }
    }

    public object Create(JsonObject options)
    {
        var detector = _constructor.Invoke(BindingFlags.DoNotWrapExceptions, null, [], null);
        foreach (var (name, value) in options)
        {
            var property = _options[name];
            var typed = Convert.ChangeType(value!.ToString(), TypeOf(property), CultureInfo.InvariantCulture);
            property.SetValue(detector, typed, BindingFlags.DoNotWrapExceptions, null, null, null);
        }

        return detector;
    }

    private static Type TypeOf(PropertyInfo property) =>
        Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType;

    private static string? TextOf(object? value) => value switch
    {
        null => null,
        bool flag => flag ? "true" : "false",
        _ => Convert.ToString(value, CultureInfo.InvariantCulture),
    };
}
