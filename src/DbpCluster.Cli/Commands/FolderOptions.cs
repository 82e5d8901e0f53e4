using System.CommandLine;
using DbpCluster.Emulation;
using DbpCluster.Phy;
using DbpCluster.Reporting.Folders;

namespace DbpCluster.Cli.Commands;

/// <summary>The options of a command that writes a folder: which one, and what to do with results that are there.</summary>
internal sealed class FolderOptions
{
    private readonly Option<string?> _out =
        new("--out") { Description = "The folder for the results. Default: a new one under results/", HelpName = "DIR" };

    private readonly Option<bool> _force = SharedOptions.Force();
    private readonly Option<bool>? _resume;

    public FolderOptions(Command command, bool canResume = true)
    {
        command.Add(_out);
        command.Add(_force);
        if (canResume)
        {
            command.Add(_resume = new("--resume") { Description = "Go on from what --out holds, or start if it holds nothing" });
        }
    }

    /// <summary>What to say after work that was cut short has been kept.</summary>
    public static string HowToResume(string folder) =>
        $"To go on, give the same command with --resume and --out {folder}, and no --force.";

    /// <param name="arguments">The command line.</param>
    /// <param name="inputs">The files that the command reads.</param>
    public Destination Read(ParseResult arguments, params string?[] inputs)
    {
        var earlier =
            (_resume is not null && arguments.GetValue(_resume), arguments.GetValue(_force), arguments.GetValue(_out)) switch
            {
                (false, var force, _) => force ? EarlierResults.Replace : EarlierResults.Refuse,
                (true, true, _) =>
                    throw new BadInputException("--resume keeps earlier results, and --force overwrites them. Give one of the two."),
                (true, _, null) => throw new BadInputException("--resume needs --out DIR, the folder of the run to continue."),
                _ => EarlierResults.Continue,
            };
        return new Destination(arguments.GetValue(_out), earlier)
        {
            Inputs = inputs,
            Tell = news => Console.Error.WriteLine(PlainText.Line(news)),
        };
    }
}
