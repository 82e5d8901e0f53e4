using System.CommandLine;
using DbpCluster.Cli.Terminal;
using DbpCluster.Phy;
using DbpCluster.Reporting.Folders;

namespace DbpCluster.Cli.Options;

/// <summary>The options of a command that writes a folder: which one, and what to do with results that are in it.</summary>
internal sealed class FolderOptions(Command command, bool canResume = true)
{
    private readonly Option<string> _out =
        command.AddText("--out", "DIR", "The folder for the results. Default: a new one under results/");

    private readonly Option<bool> _force = command.AddForce();

    private readonly Option<bool>? _resume =
        canResume ? command.AddFlag("--resume", "Continue from the results in --out, or start if there are none") : null;

    public static string HowToResume(string folder) =>
        $"To continue, repeat the command with --resume and --out {folder}, and without --force.";

    /// <summary>The folders that the user named, or else that of the newest run.</summary>
    public static string[] NamedOrNewest(string[]? folders, CommandContext context) => folders is [_, ..]
        ? Array.ConvertAll(folders, folder => context.PathOf(folder))
        : [StoredRun.Newest(context.PathOf(OutputFolder.Results))];

    /// <remarks><paramref name="inputs"/> are the files that the command reads.</remarks>
    public Destination Read(ParseResult arguments, CommandContext context, params string?[] inputs)
    {
        var folder = context.PathOf(arguments.GetValue(_out));
        var earlier = (_resume is not null && arguments.GetValue(_resume), arguments.GetValue(_force), folder) switch
        {
            (false, var force, _) => force ? EarlierResults.Replace : EarlierResults.Refuse,
            (true, true, _) =>
                throw new BadInputException("--resume keeps earlier results, and --force overwrites them. Give only one."),
            (true, _, null) => throw new BadInputException("--resume needs --out DIR, the folder of the run to continue."),
            _ => EarlierResults.Continue,
        };
        return new(folder, earlier) { Parent = context.PathOf(OutputFolder.Results), Inputs = inputs, Tell = context.Tell };
    }
}
