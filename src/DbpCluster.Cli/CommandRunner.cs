using System.CommandLine;
using System.CommandLine.Help;
using DbpCluster.Cli.Commands;
using DbpCluster.Cli.Terminal;
using DbpCluster.Emulation;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy;

namespace DbpCluster.Cli;

/// <summary>Runs the command that the arguments name, and turns any failure into one message and an exit status.</summary>
internal static class CommandRunner
{
    /// <summary><c>dbp</c> itself, with every command in the order that its help lists them.</summary>
    public static RootCommand Root() => new(
        "DbpCluster emulates decentralized baseband processing for massive MIMO. Start with: dbp run")
    {
        new RunCommand(), new ScenariosCommand(), new TrafficCommand(), new ReportCommand(), new PlotCommand(),
        new PlanCommand(), new PaperCommand(), new TheoryCommand(),
        new DetectCommand(), new InspectCommand(), new FramesCommand(), new ScoreCommand(),
        new FusionCommand(), new AntennaCommand(), new CertsCommand(), new TrialCommand(),
    };

    public static async Task<ExitStatus> RunAsync(string[] args, CommandContext context)
    {
        var parsed = Root().Parse(args is [] ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        var command = parsed.CommandResult.Command as DbpCommand;
        if (parsed.Errors.Count == 0 && (parsed.Action is not null || command is null))
        {
            // It asks for the help or the version.
            parsed.Invoke(new InvocationConfiguration { Output = context.Output, Error = context.Errors });
            context.Output.Write(parsed.Action is HelpAction ? $"Example:\n  {command?.Example ?? "dbp run"}\n" : "");
            return ExitStatus.Done;
        }

        try
        {
            RequireValid(parsed, $"dbp {command?.Name}".TrimEnd());
            var status = await command!.RunAsync(parsed, context);
            return status == ExitStatus.Interrupted ? command.StatusWhenStopped(parsed) : status;
        }
        catch (Exception error) when (MemoryShortage.Of(error) is { } message)
        {
            return Fail(ExitStatus.Failed, message);
        }
        catch (Exception error) when (error.IsBadInput())
        {
            return Fail(ExitStatus.BadInput, error.Message);
        }
        catch (OperationCanceledException) when (context.Stop.IsCancellationRequested)
        {
            return Fail(command!.StatusWhenStopped(parsed), "Interrupted.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or RunFailedException)
        {
            return Fail(ExitStatus.Failed, error.Message);
        }

        ExitStatus Fail(ExitStatus status, string message)
        {
            context.Errors.WriteLine(PlainText.Lines(message));
            return status;
        }
    }

    private static void RequireValid(ParseResult parsed, string name)
    {
        // The parser takes a mistyped option for a file name wherever a command can still take one.
        var command = parsed.CommandResult.Command;
        var word = command.Arguments.SelectMany(argument => parsed.GetResult(argument)?.Tokens ?? []).Select(token => token.Value)
            .Where(word => word.StartsWith("--", StringComparison.Ordinal)).Concat(parsed.UnmatchedTokens).FirstOrDefault();
        if (parsed.Errors is [var error, ..] && parsed.UnmatchedTokens is [])
        {
            throw new BadInputException($"{name}: {error.Message} See '{name} --help'.");
        }

        if (word is not null)
        {
            var known = command.Subcommands.Where(sub => !sub.Hidden).Select(sub => sub.Name)
                .Concat(command.Options.Select(option => option.Name));
            var key = word.TrimStart('-').Replace('-', '_');
            var advice = known.Contains("--set") && word.StartsWith('-') && Catalogue.BuiltIn.Top.Find(key) is not null
                ? $" That is a scenario key: write --set {key}=VALUE."
                : Spelling.Suggestion(word, known);
            throw new BadInputException($"{name} does not know '{word}'.{advice} See '{name} --help'.");
        }
    }
}
