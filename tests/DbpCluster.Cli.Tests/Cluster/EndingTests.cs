using System.Net;
using System.Net.Sockets;
using static DbpCluster.Cli.Tests.Cluster.PacedRun;

namespace DbpCluster.Cli.Tests.Cluster;

/// <summary>Nodes that were started by hand end promptly and well.</summary>
public sealed class EndingTests
{
    [Fact]
    public async Task Resuming_a_finished_run_dismisses_the_nodes_that_wait_for_it()
    {
        using var paced = new PacedRun();
        (await paced.Start(Run("--mode", "local", "--set", "link={}")).Finish()).Succeeded();
        using var port = HeldPort();
        var antenna = paced.Start(Antenna($"{port.LocalEndPoint}", "--wait-seconds", "170"));
        await antenna.Says("Waiting for fusion");
        var address = $"{port.LocalEndPoint}";
        port.Close();

        await paced.EndsWithQuietCounts(paced.Start(Fusion(address, "--resume")));

        Assert.Contains("Fusion has ended the run.", (await antenna.Finish()).Succeeded().Errors);
    }

    [Fact]
    public async Task A_node_that_is_to_exit_with_fusion_does_not_wait_for_one_that_has_gone()
    {
        using var paced = new PacedRun();
        using var port = HeldPort();
        var antenna = paced.Start(Antenna($"{port.LocalEndPoint}", "--exit-with-fusion"));

        Assert.Contains("Fusion has gone.", (await antenna.Finish()).Succeeded().Errors);
    }

    [SkippableFact]
    public async Task A_waiting_node_keeps_no_sockets_and_as_a_service_stops_with_status_0()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "It counts the sockets in /proc.");
        using var paced = new PacedRun();
        using var port = HeldPort();
        var antenna = paced.StartProcess(Antenna($"{port.LocalEndPoint}", "--service"));

        // It dials three times a second.
        await antenna.Until(() => antenna.Errors.Split("Waiting for fusion").Length > 2, "wait for 20 s");
        var sockets = new DirectoryInfo($"/proc/{antenna.Id}/fd").GetFiles()
            .Count(file => file.LinkTarget is ['s', 'o', 'c', 'k', ..]);
        await Processes.Signal("TERM", antenna.Id);

        Assert.InRange(sockets, 0, 25);
        (await antenna.Finish()).Succeeded();
    }

    [SkippableFact]
    public async Task A_process_that_freezes_before_it_joins_is_replaced()
    {
        Processes.NeedSignals();
        using var paced = new PacedRun(clusters: 1);
        var run = paced.Start(Run());
        await run.Until(() => run.Antennas() is [_, ..], "start its nodes");

        await Processes.Signal("STOP", run.Antennas()[^1]);

        await paced.EndsWithQuietCounts(run);
        Assert.InRange(run.Antennas().Length, 2, 3);
        run.AssertNoneLeft();
    }

    /// <summary>A port of ours on which nothing listens.</summary>
    private static Socket HeldPort()
    {
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        return socket;
    }
}
