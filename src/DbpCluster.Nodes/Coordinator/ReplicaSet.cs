using System.Security.Cryptography;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Nodes.Protocol;

namespace DbpCluster.Nodes.Coordinator;

/// <summary>The replicas that work on the current point. It starts and ends their attempts as nodes come and go.</summary>
internal sealed class ReplicaSet(NodeRegistry registry, LinkFaults faults, int threads)
{
    private readonly List<Attempt> _attempts = [];

    // A random start keeps a restarted coordinator's sessions apart from those that nodes still send on.
    private int _number = RandomNumberGenerator.GetInt32(1, RoleAssignment.HighestAttempt);
    private bool _hasStarted;

    public IReadOnlyList<Attempt> Attempts => _attempts;

    /// <summary>Whether no replica has the nodes to run.</summary>
    public bool LacksNodes { get; private set; } = true;

    public Attempt? Find(int number) => _attempts.Find(attempt => attempt.Assignment.Attempt == number);

    /// <summary>Ends the attempts whose nodes have changed. Unless the point is ending, it starts those that can run.</summary>
    public void Arrange(PointTally tally, FrameQueue frames)
    {
        var wanted = Placements(tally);
        LacksNodes = wanted.Count == 0;
        EndAll(attempt => !wanted.Exists(attempt.Placement.IsSameAs));
        var working = _attempts.Select(attempt => attempt.Placement.Replica).ToHashSet();
        foreach (var placement in wanted.Where(
            one => tally.Stop is null && !working.Contains(one.Replica) && !faults.IsResting(one.Replica)))
        {
            _attempts.Add(new Attempt(tally, frames, placement, _number, threads));
            _number = (_number % RoleAssignment.HighestAttempt) + 1;
        }
    }

    public void EndAll(Predicate<Attempt> which)
    {
        foreach (var attempt in _attempts.FindAll(which))
        {
            _attempts.Remove(attempt);
            attempt.End(IsThere);
            TrafficLog.AskForCounts(attempt.IsReady ? attempt.UpperEnds.Where(IsThere) : []);
        }
    }

    private bool IsThere(Node node) => registry.OfSession(node.Link.Session) == node;

    /// <summary>A run starts with all the nodes that it asked for. A replica degrades only where none is complete.</summary>
    private List<Placement> Placements(PointTally tally)
    {
        if (!(_hasStarted |= registry.Active >= registry.Needed))
        {
            return [];
        }

        registry.FillFromIdle(tally.Point.Clusters.Count);
        var all = registry.Place(tally.Point.Topology);
        return all.Exists(one => one.IsComplete) || tally.Point.Scenario.OnLoss == OnLoss.Wait
            ? all.FindAll(one => one.IsComplete)
            : [.. all.Where(one => one.CanDegrade).Take(1)];
    }
}
