using System.Diagnostics;

namespace DbpCluster.Nodes.Coordinator;

/// <summary>
/// Links that fell silent or lost packets. A replica whose link fails again rests, since it would hold the others up.
/// </summary>
internal sealed class LinkFaults
{
    private const long RestMilliseconds = 5000;
    private const long LongestRestMilliseconds = 60_000;

    private readonly Dictionary<int, (int Faults, long RestsUntil)> _replicas = [];
    private readonly Stopwatch _standstill = new();

    /// <summary>The latest, as a sentence.</summary>
    public string Latest { get; private set; } = "";

    /// <summary>The time since the first fault after which no replica has fused anything.</summary>
    public TimeSpan Standstill => _standstill.Elapsed;

    public bool AreOpen => _replicas.Count > 0;

    /// <summary>Returns how many that replica has had in a row.</summary>
    public int Add(int replica, string fault)
    {
        var earlier = _replicas.GetValueOrDefault(replica).Faults;
        _replicas[replica] =
            (earlier + 1, Environment.TickCount64 + Math.Min(earlier * RestMilliseconds, LongestRestMilliseconds));
        Latest = fault;
        _standstill.Start();
        return earlier + 1;
    }

    public void Worked(int replica)
    {
        _replicas.Remove(replica);
        _standstill.Reset();
    }

    public bool IsResting(int replica) => Environment.TickCount64 < _replicas.GetValueOrDefault(replica).RestsUntil;
}
