using DbpCluster.Cli.Options;
using DbpCluster.Cli.Terminal;
using DbpCluster.Emulation;
using DbpCluster.Reporting.Folders;
using DbpCluster.Studies;

namespace DbpCluster.Cli.Commands;

/// <summary>
/// What <c>plan</c> and <c>paper</c> share: many runs into one folder, with a journal from which they can resume.
/// </summary>
internal abstract class StudyCommand(string name, string description, string example) : DbpCommand(name, description, example)
{
    /// <summary>
    /// Does the work and shows its progress. If it ends early, the folder is kept only if it has something to resume from.
    /// </summary>
    protected static async Task StudyAsync(
        CommandContext context, OutputFolder folder, Destination destination, StudyIdentity identity, int threads,
        Func<StudyRunner, ProgressView, Task> work)
    {
        using var journal = folder.Prepare(
            () => new StudyJournal(folder, identity, destination.Earlier == EarlierResults.Continue));
        try
        {
            using var view = new ProgressView(context);
            await work(new StudyRunner(threads, journal, context.Stop), view);
        }
        catch (Exception error) when (error is OperationCanceledException or RunFailedException)
        {
            if (journal.IsEmpty)
            {
                folder.Discard();
            }
            else
            {
                context.Tell($"The measurements so far are kept. {FolderOptions.HowToResume(folder.Path)}");
            }

            throw;
        }
    }
}
