using System.Net;
using System.Net.Sockets;
using DbpCluster.Testing;

namespace DbpCluster.Cli.Tests.Cluster;

/// <summary>Bad input gets one message and status 2, starts no node and leaves no folder.</summary>
public sealed class RefusedRunTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("run", "clusters: [40, 40, 39]", "bad.yaml:2", "119", "120")]
    [InlineData("fusion", "antenas: 64", "bad.yaml:2", "antenas", "antennas")]
    [InlineData("run", "modulation: 16qan", "bad.yaml:2", "16qam")]
    public async Task A_wrong_scenario_is_refused_by_its_line(string command, string line, params string[] words)
    {
        _folder.Write("bad.yaml", $"users: 4\n{line}\n");

        await Refuses([command, "bad.yaml"], words);
    }

    [Theory]
    [InlineData("run absent.yaml", "absent.yaml")]
    [InlineData("run --resume", "--out")]
    [InlineData("fusion --listen 0.0.0.0:0", "--tls", "--trusted-network")]
    [InlineData("antenna --fusion 127.0.0.1:65536", "65535")]
    public Task A_wrong_argument_is_refused(string arguments, params string[] words) => Refuses(arguments.Split(' '), words);

    [Theory]
    [InlineData("fusion --listen BUSY")]
    [InlineData("antenna --fusion BUSY --listen BUSY")]
    [InlineData("run --metrics BUSY")]
    public async Task A_port_in_use_is_refused(string arguments)
    {
        using var holder = new TcpListener(IPAddress.Loopback, 0);
        holder.Start();
        var address = (IPEndPoint)holder.LocalEndpoint;

        await Refuses(
            arguments.Replace("BUSY", $"{address}", StringComparison.Ordinal).Split(' '), [$"{address.Port}", "in use"]);
    }

    private async Task Refuses(string[] arguments, string[] words)
    {
        var run = await Dbp.Run(_folder.Root, arguments);

        run.Refused(words);
        Assert.Single(run.Errors.Split('\n', StringSplitOptions.RemoveEmptyEntries));
        Assert.Empty(Directory.GetDirectories(_folder.Root));
    }
}
