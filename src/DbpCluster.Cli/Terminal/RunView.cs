using DbpCluster.Emulation.Results;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Traffic;
using Serilog;
using static DbpCluster.Reporting.Formatting.Display;

namespace DbpCluster.Cli.Terminal;

/// <summary>A run on standard error: its progress, the current BER, each link's rate, and what happens to its nodes.</summary>
/// <remarks>Dispose it before printing the results, since that removes the live view.</remarks>
internal sealed class RunView(ProgressView view) : IRunSink, IDisposable
{
    private const int MostLiveLinks = 8;

    private readonly LinkRates _rates = new();

    /// <summary>Its lines appear above the live view.</summary>
    public ILogger Logger => field ??= TerminalLog.To(view.Tell);

    public void Progress(RunProgress progress) => view.Report(
        $"point {Math.Min(progress.Finished + 1, progress.Total)} of {progress.Total}, {Describe(progress.Point)}",
        (progress.Finished + progress.Share) / progress.Total,
        _rates.Lines(view.IsLive ? MostLiveLinks : LinkRates.MostListed));

    public void PointEnded(PointResult point)
    {
        if (!view.IsLive)
        {
            view.Tell($"{Describe(point)}, stop: {FolderJson.NameOf(point.Stop)}");
        }
    }

    public void Traffic(IReadOnlyList<LinkInterval> links) => _rates.Add(links);

    public void NodeChanged(NodeEvent change) => view.Tell(change.ToString());

    public void Dispose() => view.Dispose();

    private static string Describe(PointResult point) => $"{point.Curve} at {Level(point)}: "
        + (point.Counts.Frames == 0 ? "starting" : $"BER {Rate(point.Counts.Ber)} in {Count(point.Counts.Frames, "frame")}");
}
