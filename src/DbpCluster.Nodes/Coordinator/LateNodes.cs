using System.Diagnostics;

namespace DbpCluster.Nodes.Coordinator;

/// <summary>
/// Says how long a fusion node that was started by hand stays after its run, for nodes that are still on their way.
/// </summary>
/// <remarks>
/// Nodes that were started with it would otherwise wait minutes for it, if the run is very short or was finished before.
/// </remarks>
internal sealed class LateNodes(int needed)
{
    public static readonly TimeSpan LongestStay = TimeSpan.FromSeconds(20);

    private static readonly TimeSpan Quiet = TimeSpan.FromSeconds(3);

    private readonly Stopwatch _sinceStart = Stopwatch.StartNew();
    private readonly Stopwatch _sinceArrival = new();
    private int _arrivals;

    /// <summary>Whether the nodes that the scenario needs have not all come, or a spare may be just behind the last.</summary>
    public bool AreExpected => _sinceStart.Elapsed < LongestStay && (_arrivals < needed || _sinceArrival.Elapsed < Quiet);

    public void NodeArrived()
    {
        _arrivals++;
        _sinceArrival.Restart();
    }
}
