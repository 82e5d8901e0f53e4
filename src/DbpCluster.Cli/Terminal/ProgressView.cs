using System.Globalization;
using DbpCluster.Emulation;
using DbpCluster.Emulation.Offline;
using DbpCluster.Reporting.Formatting;

namespace DbpCluster.Cli.Terminal;

/// <summary>What a view shows. Control characters in its text are already escaped.</summary>
/// <param name="Label">What is being done.</param>
/// <param name="Share">How much of the whole job is done, from 0 to 1.</param>
/// <param name="Status">The share and the time left, in words.</param>
/// <param name="Details">Further lines.</param>
internal sealed record ProgressState(string Label, double Share, string Status, IReadOnlyList<string> Details);

/// <summary>A long job's progress on standard error: a bar on a terminal, and elsewhere plain lines every few seconds.</summary>
/// <remarks>Any thread may call it. Dispose it before printing results, since that removes the bar.</remarks>
internal sealed class ProgressView(CommandContext context) : IDisposable
{
    private static readonly TimeSpan PlainPeriod = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan ShortestToEstimate = TimeSpan.FromSeconds(1);

    private readonly Lock _gate = new();
    private readonly TimeProvider _clock = context.Clock;
    private LiveDisplay? _live = context.IsTerminal && context.Variable("TERM") != "dumb" ? new(context.Errors) : null;
    private (long Time, double Share)? _first;
    private long _printed = context.Clock.GetTimestamp();

    /// <summary>Does work that reports only its share, and shows its progress.</summary>
    public static void Show(CommandContext context, string label, int threads, Action<Job> work)
    {
        using var view = new ProgressView(context);
        work(new Job(threads, share => view.Report(label, share), context.Stop));
    }

    /// <summary>Whether it draws on a terminal.</summary>
    public bool IsLive => _live is not null;

    /// <param name="label">What is being done.</param>
    /// <param name="share">How much of the whole job is done, from 0 to 1.</param>
    /// <param name="details">Lines to show below.</param>
    public void Report(string label, double share, params IEnumerable<string> details)
    {
        lock (_gate)
        {
            share = share > 0 ? Math.Min(share, 1) : 0;
            _first ??= share > 0 ? (_clock.GetTimestamp(), share) : null;
            if (_live is null && _clock.GetElapsedTime(_printed) < PlainPeriod)
            {
                return;
            }

            var state = new ProgressState(PlainText.Line(label), share, Status(share), [.. details.Select(PlainText.Line)]);
            _printed = _clock.GetTimestamp();
            if (_live is null)
            {
                context.Errors.WriteLine(string.Join("\n  ", [$"[{state.Status}] {state.Label}", .. state.Details]));
            }

            _live?.Show(state);
        }
    }

    /// <summary>Writes one line that stays, above the bar. Control characters are escaped.</summary>
    public void Tell(string line)
    {
        lock (_gate)
        {
            if (_live is null)
            {
                context.Errors.WriteLine(PlainText.Line(line));
            }

            _live?.WriteLine(PlainText.Line(line));
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _live?.Dispose();
            _live = null;
        }
    }

    // The speed is measured from the first report, so neither start-up nor a resumed run's earlier work counts.
    private string Status(double share)
    {
        var percent = string.Create(CultureInfo.InvariantCulture, $"{Math.Floor(100 * share)}%");
        return _first is { } first && share > first.Share
            && _clock.GetElapsedTime(first.Time) is var spent && spent >= ShortestToEstimate
            ? $"{percent}, {Display.Duration(spent.TotalSeconds * (1 - share) / (share - first.Share))} left"
            : percent;
    }
}
