using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Reporting.Folders;
using Prometheus;

namespace DbpCluster.Reporting.Metrics;

/// <summary>Serves a run's link bytes, frames, latency and members to Prometheus.</summary>
internal sealed class MetricsSink : IRunSink, IDisposable
{
    private readonly ScrapeServer _server;
    private readonly Counter _payload, _wire, _messages, _frames, _lost;
    private readonly Gauge _median, _slowest, _members, _finished, _total, _point;

    // Each node's link, by its address.
    private readonly Dictionary<string, string> _links = [];
    private PointResult? _counted;

    private MetricsSink(string host, int port)
    {
        var registry = Prometheus.Metrics.NewCustomRegistry();
        var make = Prometheus.Metrics.WithCustomRegistry(registry);
        _payload = make.CreateCounter("dbp_link_payload_bytes_total", "The exchange's encoded values.", "link", "direction");
        _wire = make.CreateCounter("dbp_link_wire_bytes_total", "All bytes that the transport wrote.", "link", "direction");
        _messages = make.CreateCounter("dbp_link_messages_total", "The exchange's messages.", "link", "direction");
        _frames = make.CreateCounter("dbp_frames_total", "Frames counted.", "receiver");
        _median = make.CreateGauge(
            "dbp_latency_p50_seconds", "The emulator's median frame latency in the latest point.", "receiver");
        _slowest = make.CreateGauge("dbp_latency_p99_seconds", "The 99th percentile of that latency.", "receiver");
        _members = make.CreateGauge("dbp_members", "Antenna nodes that hold a cluster (active) or wait (spare).", "role");
        _lost = make.CreateCounter("dbp_nodes_lost_total", "Antenna nodes that were lost.");
        _finished = make.CreateGauge("dbp_points_finished", "Points that have met their stop rule.");
        _total = make.CreateGauge("dbp_points", "Points in the run. An estimate with snr_db: auto.");
        _point = make.CreateGauge("dbp_point", "The number of the latest point, as the results and the log have it.");
        CountMembers();
        _server = new ScrapeServer(host, port, registry);
    }

    /// <summary>The port that it serves on, which the system chooses where 0 was asked for.</summary>
    public int Port => _server.Port;

    /// <exception cref="Phy.BadInputException">The address is not this machine's, or the port is in use.</exception>
    public static MetricsSink Start(string host, int port) => new(host, port);

    public void Progress(RunProgress progress)
    {
        _finished.Set(progress.Finished);
        _total.Set(progress.Total);
        Count(progress.Point);
    }

    public void PointEnded(PointResult point)
    {
        _finished.Inc(point.Stop == StopReason.Interrupted ? 0 : 1);
        Count(point);
    }

    public void Traffic(IReadOnlyList<LinkInterval> links)
    {
        foreach (var link in links)
        {
            string[] labels = [link.Link, FolderJson.NameOf(link.Direction)];
            _payload.WithLabels(labels).Inc(link.PayloadBytes);
            _messages.WithLabels(labels).Inc(link.Messages);
            if (link.WireBytes is { } wire)
            {
                _wire.WithLabels(labels).Inc(wire);
            }
        }
    }

    public void NodeChanged(NodeEvent change)
    {
        if (change.Change == NodeChange.Lost)
        {
            _lost.Inc();
            _links.Remove(change.Node);
        }
        else
        {
            _links[change.Node] = change.Link;
        }

        CountMembers();
    }

    public void Dispose() => _server.Dispose();

    private void CountMembers()
    {
        _members.WithLabels("active").Set(_links.Values.Count(link => link != LinkInterval.Spare));
        _members.WithLabels("spare").Set(_links.Values.Count(link => link == LinkInterval.Spare));
    }

    private void Count(PointResult point)
    {
        var before = _counted is { } last && last.Id == point.Id ? last.Counts.Frames : 0;
        _frames.WithLabels(point.Receiver).Inc(Math.Max(point.Counts.Frames - before, 0));
        _counted = point;
        _point.Set(point.Id);
        if (point is { LatencyP50Ms: { } median, LatencyP99Ms: { } slowest })
        {
            _median.WithLabels(point.Receiver).Set(median / 1e3);
            _slowest.WithLabels(point.Receiver).Set(slowest / 1e3);
        }
    }
}
