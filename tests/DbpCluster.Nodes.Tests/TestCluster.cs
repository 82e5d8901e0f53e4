using Akka.Actor;
using Akka.Cluster;
using DbpCluster.Emulation.Results;
using DbpCluster.Nodes.Launching;
using DbpCluster.Nodes.Transport;
using DbpCluster.Testing;

// A test on a cluster mostly waits for a paced link, so more of them run at once than there are cores.
[assembly: CollectionBehavior(MaxParallelThreads = 4)]

namespace DbpCluster.Nodes.Tests;

/// <summary>A real Akka cluster over loopback TCP, with all its nodes in the test's process.</summary>
internal sealed class TestCluster : IAsyncDisposable
{
    private readonly CancellationTokenSource _stop = new(TimeSpan.FromMinutes(3));
    private readonly CancellationTokenSource _interrupt;
    private readonly List<Task> _nodes = [];
    private readonly ClusterCertificates? _tls;

    public TestCluster(string yaml, ClusterCertificates? tls = null, string? advertise = null, Replication? replicas = null)
    {
        (_tls, _interrupt) = (tls, CancellationTokenSource.CreateLinkedTokenSource(_stop.Token));
        var network = new NodeNetwork(new Endpoint(Endpoint.Loopback), advertise is null ? null : new Endpoint(advertise), tls);
        ActorSystem? system = null;
        var settings = new RunSettings(1) { Log = Fusion.Logger, Clock = Clock, Replicas = replicas ?? Replication.One };
        Outcome = FusionNode.RunAsync(Runs.Of(yaml), Fusion, settings, network, (own, _) => system = own, _interrupt.Token);
        Membership = Cluster.Get(system!);
        _nodes.Add(Outcome);
    }

    public Recorder Fusion { get; } = new();

    /// <summary>Fusion's clock.</summary>
    public TimerClock Clock { get; } = new();

    /// <summary>The cluster as fusion's Akka sees it.</summary>
    public Cluster Membership { get; }

    public Address Address => Membership.SelfAddress;

    public Task<RunOutcome> Outcome { get; }

    public Endpoint Endpoint => new(Endpoint.Loopback, Address.Port!.Value);

    public Task<RunEnd?> AddNode(CancellationToken leave = default) => AddNode(_tls, waitSeconds: 120, leave);

    public Task<RunEnd?> AddNode(ClusterCertificates? tls, double waitSeconds, CancellationToken leave = default)
    {
        var stop = CancellationTokenSource.CreateLinkedTokenSource(leave, _stop.Token).Token;
        var network = new NodeNetwork(new Endpoint(Endpoint.Loopback), tls: tls);
        var node = Task.Run(
            () => AntennaNode.RunAsync(Endpoint, network, new RunSettings(1), new(waitSeconds), stop), CancellationToken.None);
        _nodes.Add(node);
        return node;
    }

    /// <summary>Adds nodes, and waits until fusion has them. So those of a later call get later seats.</summary>
    public async Task Join(int nodes, CancellationToken leave = default)
    {
        int Known() => Fusion.Nodes.Select(change => change.Node).Distinct().Count();
        var expected = Known() + nodes;
        for (var i = 0; i < nodes; i++)
        {
            _ = AddNode(leave);
        }

        await Fusion.Until(() => Known() == expected, $"{expected} nodes");
    }

    public async Task<IReadOnlyList<PointResult>> Finish(int moreNodes = 0)
    {
        for (var i = 0; i < moreNodes; i++)
        {
            _ = AddNode();
        }

        return Runs.Completed(await Outcome);
    }

    /// <summary>Runs on two nodes, of which the second leaves after a frame, and another comes.</summary>
    public async Task<IReadOnlyList<PointResult>> FinishWithTheSecondNodeReplaced()
    {
        using var leave = new CancellationTokenSource();
        await Join(1);
        await Join(1, leave.Token);
        await Fusion.CountsAFrame();
        await leave.CancelAsync();
        return await Finish(moreNodes: 1);
    }

    /// <summary>Stops fusion alone. Nodes that were stopped with it could be first, and count as lost.</summary>
    public void Interrupt() => _interrupt.Cancel();

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await Task.WhenAll(_nodes).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _interrupt.Dispose();
        _stop.Dispose();
    }
}
