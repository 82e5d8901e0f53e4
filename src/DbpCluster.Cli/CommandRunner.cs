using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using DbpCluster.Cli.Commands;
using DbpCluster.Cli.Terminal;
using DbpCluster.Emulation;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy;

namespace DbpCluster.Cli;

/// <summary>Runs the command that the arguments name, and turns what goes wrong into one message and an exit status.</summary>
internal static class CommandRunner
{
    public static async Task<int> RunAsync(RootCommand root, string[] args)
    {
        var output = new GuardedWriter(Console.Out);
        Console.SetOut(output);
        Console.SetError(new GuardedWriter(Console.Error));
        EndPlainlyWhenOutOfMemory();
        var status = await DispatchAsync(root, args);
        return output.Failure is { } failure && status == (int)ExitStatus.Done
            ? Complain(ExitStatus.Failed, $"Standard output cannot be written: {failure.GetBaseException().Message}.")
            : status;
    }

    // Any thread can be the one that finds no memory, also a library's, and the runtime would abort with a stack trace.
    private static void EndPlainlyWhenOutOfMemory()
    {
        _ = MemoryShortage.Message;
        AppDomain.CurrentDomain.UnhandledException += (_, unhandled) =>
        {
            if (MemoryShortage.Of(unhandled.ExceptionObject as Exception) is { } message)
            {
                Console.Error.WriteLine(message);
                Environment.Exit((int)ExitStatus.Failed);
            }
        };
    }

    private static async Task<int> DispatchAsync(RootCommand root, string[] args)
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

        using var signals = new StopSignals();
        try
        {
            RejectMistypedOption(parsed);
            var status = await command.RunAsync(parsed, signals.Stop);
            return (int)(status == ExitStatus.Interrupted ? command.StatusWhenStopped(parsed) : status);
        }
        catch (Exception error) when (MemoryShortage.Of(error) is { } message)
        {
            return Complain(ExitStatus.Failed, message);
        }
        catch (Exception error) when (error.IsBadInput())
        {
            return Complain(ExitStatus.BadInput, error.Message);
        }
        catch (OperationCanceledException) when (signals.Stop.IsCancellationRequested)
        {
            return Complain(command.StatusWhenStopped(parsed), "Interrupted.");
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
        var advice = known.Contains("--set") && word.StartsWith('-') && Catalogue.BuiltIn.Top.Find(key) is not null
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
