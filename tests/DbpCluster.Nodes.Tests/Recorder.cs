using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using DbpCluster.Emulation.Results;
using Serilog;
using Serilog.Core;
using Serilog.Events;

namespace DbpCluster.Nodes.Tests;

/// <summary>Keeps all that a run reports and logs.</summary>
internal sealed class Recorder : IRunSink, ILogEventSink
{
    public ConcurrentQueue<LinkInterval> Links { get; } = new();

    public ConcurrentQueue<NodeEvent> Nodes { get; } = new();

    public ConcurrentQueue<string> Lines { get; } = new();

    public PointResult? Current { get; private set; }

    public Action<PointResult>? OnPoint { get; init; }

    public ILogger Logger => field ??= new LoggerConfiguration().WriteTo.Sink(this).CreateLogger();

    public void Progress(RunProgress progress) => Current = progress.Point;

    public void PointEnded(PointResult point) => OnPoint?.Invoke(point);

    public void Traffic(IReadOnlyList<LinkInterval> links) => links.ToList().ForEach(Links.Enqueue);

    public void NodeChanged(NodeEvent change) => Nodes.Enqueue(change);

    public void Emit(LogEvent logEvent) => Lines.Enqueue(logEvent.RenderMessage(CultureInfo.InvariantCulture));

    /// <summary>
    /// The log's sums for a point. They are counted on each link, where the point's payload is booked by fusion.
    /// </summary>
    public IEnumerable<LinkTotals> Totals(PointResult point) =>
        from line in Links
        where line.Point == point.Id && line.To is not null
        group line by line.Link into link
        orderby link.Key
        let ways = link.ToLookup(line => line.Direction)
        let hasWire = link.First().WireBytes is not null
        select new LinkTotals(
            ways[LinkDirection.Up].Sum(line => line.PayloadBytes), ways[LinkDirection.Down].Sum(line => line.PayloadBytes),
            hasWire ? ways[LinkDirection.Up].Sum(line => line.WireBytes) : null,
            hasWire ? ways[LinkDirection.Down].Sum(line => line.WireBytes) : null);

    public Task Says(string words) =>
        Until(() => Lines.Any(line => line.Contains(words, StringComparison.Ordinal)), $"a line with '{words}'");

    public Task CountsAFrame() => Until(() => Current?.Counts.Frames > 0, "a frame");

    /// <summary>Waits for as long as only a hang would take.</summary>
    public async Task Until(Func<bool> condition, string what)
    {
        for (var clock = Stopwatch.StartNew(); !condition(); await Task.Delay(20))
        {
            Assert.True(clock.Elapsed < TimeSpan.FromMinutes(2), $"Waited in vain for {what}:\n{string.Join('\n', Lines)}");
        }
    }
}
