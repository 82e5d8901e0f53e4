using DbpCluster.Emulation.Results;
using Serilog;
using Serilog.Core;

namespace DbpCluster.Nodes;

/// <summary>How a process takes part in a run. Nothing here changes a count.</summary>
/// <param name="Threads">Its worker threads.</param>
internal sealed record RunSettings(int Threads)
{
    public ILogger Log { get; init; } = Logger.None;

    /// <summary>Where to go on from.</summary>
    public RunState Resume { get; init; } = RunState.Fresh;

    /// <summary>Called once a second for as long as the node's actor answers.</summary>
    public Action? Alive { get; init; }

    /// <summary>Whether fusion's nodes are started by others, so that some may come only after the run.</summary>
    public bool DismissesLateNodes { get; init; }
}
