using System.Net;
using System.Net.Sockets;
using DbpCluster.Emulation.Results;
using DbpCluster.Phy;
using DbpCluster.Reporting.Metrics;
using static DbpCluster.Reporting.Tests.Folders.SampleRun;

namespace DbpCluster.Reporting.Tests.Metrics;

public sealed class MetricsTests : IDisposable
{
    private readonly HttpClient _scraper = new(new SocketsHttpHandler { UseProxy = false });

    public void Dispose() => _scraper.Dispose();

    [Fact]
    public async Task Link_bytes_frames_latency_and_members_are_served()
    {
        using var sink = MetricsSink.Start("127.0.0.1", 0);
        sink.NodeChanged(new NodeEvent(NodeChange.Joined, "a", "cluster-0"));
        sink.NodeChanged(new NodeEvent(NodeChange.Joined, "b", "cluster-1"));
        sink.NodeChanged(new NodeEvent(NodeChange.Joined, "c", "spare"));
        sink.NodeChanged(new NodeEvent(NodeChange.Joined, "d", "spare"));
        sink.NodeChanged(new NodeEvent(NodeChange.Lost, "a", "cluster-0"));
        sink.NodeChanged(new NodeEvent(NodeChange.Replaced, "c", "cluster-0"));
        sink.Traffic([Line(1000)]);
        sink.Traffic([Line(500)]);
        sink.Progress(new RunProgress(Point(-2, 8, frames: 4), 0, 3, 0.4));
        sink.PointEnded(Point(-2, 8, frames: 10));
        sink.Progress(new RunProgress(Point(-1, 8, frames: 3), 1, 3, 0.3));

        var lines = (await _scraper.GetStringAsync($"http://127.0.0.1:{sink.Port}/metrics")).Split('\n');
        Assert.All(
            [
                """dbp_link_payload_bytes_total{link="cluster-0",direction="up"} 1500""",
                """dbp_link_wire_bytes_total{link="cluster-0",direction="up"} 1515""",
                """dbp_frames_total{receiver="gmp"} 13""",
                """dbp_latency_p50_seconds{receiver="gmp"} 0.004""",
                """dbp_members{role="active"} 2""",
                """dbp_members{role="spare"} 1""",
                "dbp_nodes_lost_total 1",
                "dbp_points_finished 1",
            ],
            line => Assert.Contains(line, lines));
    }

    [Fact]
    public async Task An_awkward_name_stays_inside_its_label()
    {
        using var sink = MetricsSink.Start("127.0.0.1", 0);
        sink.PointEnded(Point(-2, 8) with { Receiver = "a\"b\n\\" });
        Assert.Contains("""dbp_frames_total{receiver="a\"b\n\\"} 10""", await _scraper.GetStringAsync($"http://127.0.0.1:{sink.Port}/metrics"));
    }

    [Theory]
    [InlineData("127.0.0.1")]
    [InlineData("localhost")]
    [InlineData("0.0.0.0")]
    public async Task Any_host_header_is_answered_while_another_client_stalls(string host)
    {
        using var sink = MetricsSink.Start(host, 0);
        using var silent = new TcpClient("127.0.0.1", sink.Port);
        _scraper.DefaultRequestHeaders.Host = "fusion:9464";
        Assert.Contains("dbp_members", await _scraper.GetStringAsync($"http://127.0.0.1:{sink.Port}/metrics"));
        Assert.Equal(HttpStatusCode.NotFound, (await _scraper.GetAsync($"http://127.0.0.1:{sink.Port}/other")).StatusCode);
    }

    [Fact]
    public void A_port_in_use_is_bad_input()
    {
        using var first = MetricsSink.Start("127.0.0.1", 0);
        Assert.Contains($"port {first.Port} is in use", Assert.Throws<BadInputException>(() => MetricsSink.Start("127.0.0.1", first.Port)).Message);
    }
}
