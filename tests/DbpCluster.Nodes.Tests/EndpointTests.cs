using System.Net;
using System.Net.Sockets;
using DbpCluster.Nodes.Transport;
using DbpCluster.Phy;

namespace DbpCluster.Nodes.Tests;

public class EndpointTests
{
    [Theory]
    [InlineData("Host-A", "host-a", 4053, 4053)]
    [InlineData("127.0.0.1:0", "127.0.0.1", 0, 0)]
    [InlineData("0.0.0.0:4054-4070", "0.0.0.0", 4054, 4070)]
    public void A_host_may_come_with_a_port_or_a_range(string text, string host, int port, int lastPort) =>
        Assert.Equal(new Endpoint(host, port, lastPort), Endpoint.Parse("--listen", text, 4053, allowRange: true));

    [Theory]
    [InlineData("4053")]
    [InlineData(":4053")]
    [InlineData("a:")]
    [InlineData("a:70000")]
    [InlineData("a:5-4")]
    [InlineData("a:1-2-3")]
    [InlineData("a\"b:1")]
    [InlineData("[::1]:4053")]
    public void Anything_else_is_refused_with_the_options_name(string text) =>
        Assert.StartsWith($"--listen {text}: ",
            Assert.Throws<BadInputException>(() => Endpoint.Parse("--listen", text, allowRange: true)).Message);

    [Fact]
    public void A_port_in_use_is_refused_by_number()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        var port = ((IPEndPoint)listener.LocalEndpoint).Port;

        var error = Assert.Throws<BadInputException>(
            () => new NodeNetwork(new Endpoint(Endpoint.Loopback, port, port)).FreePorts().First());

        Assert.Contains($"Port {port} on 127.0.0.1 is in use", error.Message);
    }

    [Theory]
    [InlineData("host-a", "127.0.1.1", "host-a")]
    [InlineData("localhost", "127.0.0.1", "127.0.0.1")]
    [InlineData("127.0.0.1", "127.0.0.1", "127.0.0.1")]
    public void A_node_on_fusion_s_own_host_advertises_the_name_by_which_other_hosts_reach_that(
        string fusion, string address, string advertised) => Assert.Equal(
            advertised,
            new NodeNetwork(new Endpoint("0.0.0.0"), trusted: true).AdvertisedHost(new(fusion), IPAddress.Parse(address)));
}
