using System.Net;
using System.Net.Sockets;
using DbpCluster.Emulation.Results;
using DbpCluster.Phy;
using DbpCluster.Reporting.Metrics;
using DbpCluster.Testing;
using static DbpCluster.Reporting.Tests.Folders.SampleRun;

namespace DbpCluster.Reporting.Tests.Metrics;

public sealed class MetricsTests : IDisposable
{
    private readonly HttpClient _scraper = new(new SocketsHttpHandler { UseProxy = false });

    private readonly int _port = Ports.Free();

    public void Dispose() => _scraper.Dispose();

    [Fact]
    public async Task Link_bytes_frames_latency_and_members_are_served()
    {
        using var sink = new MetricsSink("127.0.0.1", _port);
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

        var lines = (await _scraper.GetStringAsync($"http://127.0.0.1:{_port}/metrics")).Split('\n');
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
        using var sink = new MetricsSink("127.0.0.1", _port);
        sink.PointEnded(Point(-2, 8) with { Receiver = "a\"b\n\\" });
        Assert.Contains("""dbp_frames_total{receiver="a\"b\n\\"} 10""", await _scraper.GetStringAsync($"http://127.0.0.1:{_port}/metrics"));
    }

    [Theory]
    [InlineData("127.0.0.1", "localhost")]
    [InlineData("localhost", "127.0.0.1")]
    [InlineData("0.0.0.0", "127.0.0.1")]
    public async Task Each_name_of_the_address_is_answered_while_another_client_stalls(string host, string name)
    {
        using var sink = new MetricsSink(host, _port);
        using var silent = new TcpClient("127.0.0.1", _port);
        Assert.Contains("dbp_members", await _scraper.GetStringAsync($"http://{name}:{_port}/metrics"));
        Assert.Equal(HttpStatusCode.NotFound, (await _scraper.GetAsync($"http://127.0.0.1:{_port}/other")).StatusCode);
    }

    [Fact]
    public void A_port_in_use_is_bad_input()
    {
        using var first = new TcpListener(IPAddress.Loopback, _port);
        first.Start();
        Assert.Contains($"{_port}: Address already in use", Assert.Throws<BadInputException>(() => new MetricsSink("127.0.0.1", _port)).Message);
    }
}
