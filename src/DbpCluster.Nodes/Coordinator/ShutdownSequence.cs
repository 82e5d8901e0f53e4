using System.Buffers;
using Akka.Actor;
using Akka.Event;
using DbpCluster.Emulation.Results;
using DbpCluster.Nodes.Protocol;

namespace DbpCluster.Nodes.Coordinator;

/// <summary>
/// The coordinator's last moments: it takes the links' last counts, ends the point, and says goodbye to its nodes.
/// </summary>
/// <remarks>Nodes answer a goodbye with their last counts of gossip, so that the log holds all traffic.</remarks>
internal sealed class ShutdownSequence(
    NodeRegistry registry, PointRunner runner, TrafficLog traffic, LateNodes lateNodes, RunSettings settings,
    ITimerScheduler timers, EventStream events, EndRun end)
{
    private const int TicksForCounts = 4;

    private EndRun _end = EndRun.OfFaultIn(runner.Halt) is { } fault && end.End != RunEnd.Failed ? fault : end;
    private HashSet<Node>? _staying;
    private bool _lingers = settings.DismissesLateNodes && end.End == RunEnd.Completed;
    private int _ticks;

    /// <summary>Returns the run's outcome once there is nothing more to wait for.</summary>
    public RunOutcome? Hear(object message)
    {
        Try(() => Handle(message));
        if (_staying is null && (!traffic.AwaitsCounts || _ticks > TicksForCounts))
        {
            Try(runner.EndPoint);
            _staying = SayGoodbye();
        }

        if (_staying is not { Count: 0 } || (_lingers && lateNodes.AreExpected))
        {
            return null;
        }

        if (_end.End != RunEnd.Failed)
        {
            Try(runner.LogTraffic);
        }

        return new RunOutcome(_end.End, runner.Points, _end.Failure);
    }

    // The first failure is the one to report.
    private void Try(Action action) => _end = EndRun.OfFaultIn(action) is { } fault && _end.End != RunEnd.Failed ? fault : _end;

    private HashSet<Node> SayGoodbye()
    {
        var staying = registry.Nodes.Where(node => node.Host.IsRemote).ToHashSet();
        foreach (var node in staying)
        {
            node.Host.Send(new Goodbye(node.Link.Session, _end.End));
        }

        _lingers &= _end.End == RunEnd.Completed;
        if (_lingers && registry.Nodes.Count == 0)
        {
            settings.Log.Information(
                "The run is complete. Fusion stays for up to {Seconds} s, to tell that to its antenna nodes.",
                LateNodes.LongestStay.TotalSeconds);
        }

        timers.StartSingleTimer(nameof(LastCall), new LastCall(), TimeSpan.FromSeconds(2));
        return staying;
    }

    private void Handle(object message)
    {
        switch (message)
        {
            case NodeFound late:
                late.Antenna.Tell(new Goodbye(0, _end.End), ActorRefs.NoSender);
                lateNodes.NodeArrived();

                // The next node on its host may take the same port.
                timers.StartSingleTimer(late.Name, new NodeDropped(late.Name, WasSilent: false), TimeSpan.FromSeconds(1));
                break;
            case NodeDropped:
                events.Publish(message);
                break;
            case IMessage { Session: var session } when registry.OfSession(session) is { } node:
                if (message is Packet packet && node.Link.Receive(packet) is (LinksCounted, var body))
                {
                    traffic.Add(node, LinkCounts.Read(body.ToArray()));
                }

                node.Status = message as NodeStatus ?? node.Status;
                _staying?.RemoveWhere(other => other == node && message is MembershipEnded);
                break;
            case LastCall:
                _staying?.Clear();
                break;
            case EndRun:
                _lingers = false;
                break;
            case CoordinatorActor.Tick:
                _ticks++;
                settings.Alive?.Invoke();
                break;
        }
    }

    private sealed record LastCall;
}
