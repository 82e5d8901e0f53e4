using DbpCluster.Emulation;
using DbpCluster.Emulation.Results;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Tables;
using Serilog;
using static DbpCluster.Reporting.Tables.Figures;

namespace DbpCluster.Cli.Terminal;

/// <summary>A run on standard error: its progress, the current BER, each link's rate, and what happens to its nodes.</summary>
/// <remarks>Dispose it before printing the results, since that removes the live view.</remarks>
internal sealed class RunView(ProgressView view) : IRunSink, IDisposable
{
    private const int MostLiveLinks = 8;
    private const int MostPlainLinks = 16;

    // Shorter intervals are added up, since one message in a millisecond says nothing about a rate.
    private const double RateSeconds = 0.9;

    private readonly OrderedDictionary<(string Link, LinkDirection Direction), (double Megabits, double Seconds)> _window = [];
    private List<LinkRate> _rates = [];
    private bool _onWire;

    public RunView()
        : this(new ProgressView())
    {
    }

    /// <summary>Its lines appear above the live view.</summary>
    public ILogger Logger => field ??= TerminalLog.To(view.WriteLine);

    public void Progress(RunProgress progress) => view.Report(
        $"point {Math.Min(progress.Finished + 1, progress.Total)} of {progress.Total}, {Describe(progress.Point)}",
        (progress.Finished + progress.Share) / progress.Total,
        RateLines());

    public void PointEnded(PointResult point)
    {
        if (!view.IsLive)
        {
            view.WriteLine(PlainText.Line($"{Describe(point)}, stop: {FolderJson.NameOf(point.Stop)}"));
        }
    }

    public void Traffic(IReadOnlyList<LinkInterval> links)
    {
        foreach (var link in links.Where(link => link.Link != LinkInterval.Spare && link.Direction != LinkDirection.Peer))
        {
            var (megabits, seconds) = _window.GetValueOrDefault((link.Link, link.Direction));
            _window[(link.Link, link.Direction)] = (megabits + (link.MbitPerSecond * link.Seconds), seconds + link.Seconds);
            _onWire = link.WireBytes is not null;
        }

        if (_window.Values.Select(sum => sum.Seconds).DefaultIfEmpty().Max() is >= RateSeconds and var span)
        {
            double Rate(string link, LinkDirection direction) => _window.GetValueOrDefault((link, direction)).Megabits / span;
            _rates = [.. _window.Keys.Select(key => key.Link).Distinct().Order(LinkGroups.NameOrder)
                .Select(link => new LinkRate(link, Rate(link, LinkDirection.Up), Rate(link, LinkDirection.Down)))];
            _window.Clear();
        }
    }

    public void NodeChanged(NodeEvent change) => view.WriteLine(PlainText.Line(change switch
    {
        { Change: NodeChange.Joined, Link: LinkInterval.Spare } => $"{change.Node} joined as a spare.",
        { Change: NodeChange.Joined } => $"{change.Node} joined as {change.Link}.",
        { Change: NodeChange.Replaced } => $"{change.Node} took over {change.Link}.",
        _ => $"Lost {change.Link} at {change.Node}{(change.Reason is null ? "" : $": {change.Reason.TrimEnd('.')}")}.",
    }));

    public void Dispose() => view.Dispose();

    private static string Describe(PointResult point) => $"{point.Receiver} at {Snr(point.SnrDb)} dB: "
        + (point.Counts.Frames == 0 ? "starting" : $"BER {Rate(point.Counts.Ber)} in {Count(point.Counts.Frames, "frame")}");

    private IEnumerable<string> RateLines()
    {
        var shown = _rates;
        var most = view.IsLive ? MostLiveLinks : MostPlainLinks;
        if (_rates.Count > most)
        {
            var busiest = _rates.OrderByDescending(rate => Math.Max(rate.Up, rate.Down)).ToList();
            shown =
            [
                busiest[0] with { Link = $"busiest, {busiest[0].Link}" },
                busiest[^1] with { Link = $"idlest, {busiest[^1].Link}" },
                new($"all {_rates.Count} links", _rates.Sum(rate => rate.Up), _rates.Sum(rate => rate.Down)),
            ];
        }

        foreach (var rate in shown)
        {
            var name = rate.Link.PadRight(shown.Max(other => other.Link.Length));
            yield return $"{name} {Amount(rate.Up),6} up {Amount(rate.Down),6} down, Mbit/s {(_onWire ? "on the wire" : "of payload")} in the emulator";
        }
    }

    private sealed record LinkRate(string Link, double Up, double Down);
}
