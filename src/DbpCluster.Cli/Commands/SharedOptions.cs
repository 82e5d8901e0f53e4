using System.CommandLine;
using System.Globalization;
using DbpCluster.Emulation.Scenarios;

namespace DbpCluster.Cli.Commands;

/// <summary>The options that several commands have, each described once.</summary>
internal static class SharedOptions
{
    private const int MostThreads = 1024;

    public static Option<bool> Force() => new("--force") { Description = "Replace earlier results, once the new ones are whole" };

    public static Option<string[]> Set() =>
        new("--set") { Description = "Override a scenario key, with dots for nesting, as channel.coherence=1", HelpName = "KEY=VALUE" };

    public static Option<string[]> Sweep() => new("--sweep")
    {
        Description = "Run each of these values of a scenario key, as 'users=[8,16]'. Several give every combination",
        HelpName = "KEY=VALUES",
    };

    public static Option<long?> Frames() => Count("--frames", "Exactly N frames a point", StopKeys.MostFrames);

    public static Option<long?> Threads() => Count("--threads", "Worker threads of a process. Default: one a core", MostThreads);

    public static Option<bool> Json() => new("--json") { Description = "Print one JSON document" };

    public static int ThreadCount(this ParseResult arguments, Option<long?> threads) =>
        (int)(arguments.GetValue(threads) ?? Environment.ProcessorCount);

    /// <summary>An option that takes a whole number from 1 on, also written as 1e3.</summary>
    public static Option<long?> Count(string name, string description, long most) => new(name)
    {
        Description = description,
        HelpName = "N",
        CustomParser = result =>
        {
            var text = result.Tokens[0].Value;
            if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var count)
                && double.IsInteger(count) && count >= 1 && count <= most)
            {
                return (long)count;
            }

            result.AddError($"{name} is '{text}', but must be a whole number from 1 to {most}.");
            return null;
        },
    };
}
