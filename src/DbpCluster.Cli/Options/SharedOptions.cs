using System.CommandLine;
using System.Globalization;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Values;
using DbpCluster.Emulation.Yaml;

namespace DbpCluster.Cli.Options;

/// <summary>Adds options to a command, and reads their values. An option that several commands have is described once.</summary>
internal static class SharedOptions
{
    private const int MostThreads = 1024;

    public static Argument<T> AddArgument<T>(this Command command, string name, string description, bool optional = false)
    {
        var argument = new Argument<T>(name) { Description = description };
        argument.Arity = optional ? ArgumentArity.ZeroOrOne : argument.Arity;
        command.Add(argument);
        return argument;
    }

    /// <summary>An option with a value, which the help calls <paramref name="valueName"/>. An array may be repeated.</summary>
    public static Option<T> AddOption<T>(this Command command, string name, string? valueName, string description)
    {
        var option = new Option<T>(name) { Description = description, HelpName = valueName };
        command.Add(option);
        return option;
    }

    public static Option<string> AddText(this Command command, string name, string valueName, string description) =>
        command.AddOption<string>(name, valueName, description);

    public static Option<bool> AddFlag(this Command command, string name, string description) =>
        command.AddOption<bool>(name, null, description);

    /// <summary>An option that takes a whole number of at least 1, which may be written as 1e3.</summary>
    public static Option<long?> AddCount(this Command command, string name, string description, long most)
    {
        var option = command.AddOption<long?>(name, "N", description);
        option.CustomParser = result =>
        {
            var text = result.Tokens[0].Value;
            if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var count)
                && double.IsInteger(count) && count >= 1 && count <= most)
            {
                return (long)count;
            }

            result.AddError($"{name} is '{text}', but must be a whole number from 1 to {most}.");
            return null;
        };
        return option;
    }

    public static Option<string> AddArrayOutput(this Command command)
    {
        var option = command.AddText("--out", "FILE", "The file to write: .npz for NumPy, .mat for MATLAB");
        option.Required = true;
        return option;
    }

    public static Option<bool> AddForce(this Command command) =>
        command.AddFlag("--force", "Replace earlier results. They are kept until the new ones are complete");

    public static Option<bool> AddJson(this Command command) => command.AddFlag("--json", "Print the result as JSON");

    public static Option<long?> AddFrames(this Command command) =>
        command.AddCount("--frames", "Exactly N frames per point", StopKeys.MostFrames);

    public static Option<long?> AddThreads(this Command command) =>
        command.AddCount("--threads", "Worker threads per process. Default: one per core", MostThreads);

    public static int ThreadCount(this ParseResult arguments, Option<long?> threads) =>
        (int)(arguments.GetValue(threads) ?? Environment.ProcessorCount);

    /// <summary>Reads an option by the rule of a scenario key, so both accept the same text and give the same errors.</summary>
    public static T Read<T>(this ParseResult arguments, Option<string> option, Rule<T> rule, T otherwise) =>
        arguments.GetValue(option) is { } text ? arguments.Read(option.Name, text, rule) : otherwise;

    /// <summary>Reads each item of an option that may be repeated, and may list several items with commas.</summary>
    public static IReadOnlyList<T> ReadEach<T>(this ParseResult arguments, Option<string[]> option, Rule<T> rule) =>
    [
        .. (arguments.GetValue(option) ?? []).SelectMany(text => text.Split(',', StringSplitOptions.TrimEntries))
            .Select(item => arguments.Read(option.Name, item, rule)),
    ];

    private static T Read<T>(this ParseResult arguments, string option, string text, Rule<T> rule) =>
        rule.Read(new YamlScalar(new Place($"dbp {arguments.CommandResult.Command.Name}", IsOption: true), text), option);
}
