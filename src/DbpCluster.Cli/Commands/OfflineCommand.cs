using System.CommandLine;
using DbpCluster.Cli.Terminal;
using DbpCluster.Emulation.Offline;

namespace DbpCluster.Cli.Commands;

/// <summary>What <c>detect</c>, <c>frames</c> and <c>score</c> share: files in and out, on every core, with no nodes.</summary>
internal abstract class OfflineCommand(string name, string description, string example) : DbpCommand(name, description, example)
{
    protected static Option<string> OutFile() =>
        new("--out") { Description = "The file to write: .npz for NumPy, .mat for MATLAB", HelpName = "FILE", Required = true };

    protected Option<string?> TakeText(string option, string helpName, string description) =>
        Take(new Option<string?>(option) { Description = description, HelpName = helpName });

    /// <summary>Does the work under a progress bar.</summary>
    protected static void Show(string label, int threads, Action<Job> work, CancellationToken stop)
    {
        using var view = new ProgressView();
        work(new Job(threads, share => view.Report(label, share), stop));
    }
}
