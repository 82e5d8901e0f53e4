using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using Serilog;
using Serilog.Core;

namespace DbpCluster.Nodes;

/// <summary>How a process takes part in a run. Nothing here changes a count.</summary>
/// <param name="Threads">Its worker threads.</param>
internal sealed record RunSettings(int Threads)
{
    public Replication Replicas { get; init; } = Replication.One;

    public ILogger Log { get; init; } = Logger.None;

    /// <summary>Times the heartbeats and the waits for other nodes. The times in the results are always real.</summary>
    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>What an antenna node reads fusion's scenario with. Fusion's own is its scenario's.</summary>
    public Catalogue Catalogue { get; init; } = Catalogue.BuiltIn;

    /// <summary>What earlier runs counted, to go on from.</summary>
    public IReadOnlyList<PointResult> Resume { get; init; } = [];

    /// <summary>Called once a second for as long as the node's actor answers.</summary>
    public Action? Alive { get; init; }

    /// <summary>Whether fusion stays a little after the run, to tell nodes that come late that it is over.</summary>
    public bool DismissesLateNodes { get; init; }
}
