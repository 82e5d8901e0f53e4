using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.Runtime.InteropServices;
using DbpCluster.Arrays;
using DbpCluster.Cli.Commands;
using DbpCluster.Emulation;
using DbpCluster.Emulation.Scenarios.Keys;
using DbpCluster.Phy;

namespace DbpCluster.Cli;

/// <summary>Runs the command that the arguments name, and turns what goes wrong into one message and an exit status.</summary>
internal static class CommandRunner
{
    public static async Task<int> RunAsync(RootCommand root, string[] args)
    {
        var help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpWithExample((HelpAction)help.Action!);
        var parsed = root.Parse(args.Length == 0 ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count > 0)
        {
            return Complain(ExitStatus.BadInput, Explain(parsed));
        }

        if (parsed.Action is not null || parsed.CommandResult.Command is not DbpCommand command)
        {
            return parsed.Invoke();
        }

        // The first signal asks the command to stop. A second one ends the process as usual.
        using var stop = new CancellationTokenSource();
        void OnSignal(PosixSignalContext signal)
        {
            signal.Cancel = !stop.IsCancellationRequested;
            stop.Cancel();
        }

        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, OnSignal);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, OnSignal);
        try
        {
            RejectMistypedOption(parsed);
            return (int)await command.RunAsync(parsed, stop.Token);
        }
        catch (BadInputException error)
        {
            return Complain(ExitStatus.BadInput, error.Message);
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            return Complain(ExitStatus.Interrupted, "Interrupted.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or RunFailedException)
        {
            return Complain(ExitStatus.Failed, error.Message);
        }
    }

    private static int Complain(ExitStatus status, string message)
    {
        Console.Error.WriteLine(PlainText.Lines(message));
        return (int)status;
    }

    private static string Explain(ParseResult parsed) =>
        (parsed.UnmatchedTokens.Count > 0 ? StrayOption(parsed) ?? parsed.UnmatchedTokens[0] : null) is { } word
            ? Unknown(parsed, word)
            : $"{Invocation(parsed)}: {parsed.Errors[0].Message} See '{Invocation(parsed)} --help'.";

    // The parser takes a mistyped option for a file name wherever a command still has room for one.
    private static void RejectMistypedOption(ParseResult parsed)
    {
        if (StrayOption(parsed) is { } word)
        {
            throw new BadInputException(Unknown(parsed, word));
        }
    }

    private static string? StrayOption(ParseResult parsed) => parsed.CommandResult.Command.Arguments
        .SelectMany(argument => parsed.GetResult(argument)?.Tokens ?? []).Select(token => token.Value)
        .FirstOrDefault(word => word.StartsWith("--", StringComparison.Ordinal));

    private static string Unknown(ParseResult parsed, string word)
    {
        var command = parsed.CommandResult.Command;
        var known = command.Subcommands.Select(sub => sub.Name).Concat(command.Options.Select(option => option.Name));
        var key = word.TrimStart('-').Replace('-', '_');
        var advice = known.Contains("--set") && word.StartsWith('-') && ScenarioKeys.Top.Find(key) is not null
            ? $" That is a scenario key: write --set {key}=VALUE."
            : Spelling.Suggestion(word, known);
        return $"{Invocation(parsed)} does not know '{word}'.{advice} See '{Invocation(parsed)} --help'.";
    }

    private static string Invocation(ParseResult parsed) => parsed.CommandResult.Command is DbpCommand command ? $"dbp {command.Name}" : "dbp";

    private sealed class HelpWithExample(HelpAction help) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            var status = help.Invoke(parseResult);
            Console.WriteLine($"Example:\n  {(parseResult.CommandResult.Command as DbpCommand)?.Example ?? "dbp run"}");
            return status;
        }
    }
}
