using System.CommandLine;
using DbpCluster.Emulation.Values;
using DbpCluster.Emulation.Yaml;

namespace DbpCluster.Cli.Commands;

/// <summary>Reads an option as a scenario's value is read, with the same spellings and the same refusals.</summary>
internal static class OptionRules
{
    public static T Read<T>(this ParseResult arguments, Option<string?> option, Rule<T> rule, T otherwise) =>
        arguments.GetValue(option) is { } text ? arguments.Read(option.Name, text, rule) : otherwise;

    /// <summary>Reads each item of an option that may be repeated, or list several with commas.</summary>
    public static IReadOnlyList<T> ReadEach<T>(this ParseResult arguments, Option<string[]> option, Rule<T> rule) =>
    [
        .. (arguments.GetValue(option) ?? []).SelectMany(text => text.Split(',', StringSplitOptions.TrimEntries))
            .Select(item => arguments.Read(option.Name, item, rule)),
    ];

    private static T Read<T>(this ParseResult arguments, string option, string text, Rule<T> rule) =>
        rule.Read(new YamlScalar(new Place($"dbp {arguments.CommandResult.Command.Name}", IsOption: true), text), option);
}
