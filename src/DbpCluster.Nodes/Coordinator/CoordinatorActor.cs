using Akka.Actor;
using DbpCluster.Emulation;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Nodes.Protocol;
using DbpCluster.Nodes.Transport;

namespace DbpCluster.Nodes.Coordinator;

/// <summary>An antenna actor has appeared: a new member's, or one of this process's own.</summary>
internal sealed record NodeFound(string Name, IActorRef Antenna);

/// <summary>A node is known to be gone, by its address or by its process on this host.</summary>
internal sealed record NodeGone(string Reason, string? Name = null, int? ProcessId = null);

/// <summary>Published when fusion gives up a node that has fallen silent or left.</summary>
internal sealed record NodeDropped(string Name, bool WasSilent);

/// <summary>Published when a node answers fusion for the first time.</summary>
internal sealed record NodeAnswered(int ProcessId);

/// <summary>End the run now, keeping what has been counted.</summary>
internal sealed record EndRun(RunEnd End, string? Failure = null);

/// <summary>Keeps the roster of nodes, and has the points run on them, in both modes alike. It does no arithmetic.</summary>
internal sealed class CoordinatorActor : UntypedActor, IWithTimers
{
    private const int TicksPerPulse = 4;
    private static readonly TimeSpan TickInterval = TimeSpan.FromSeconds(1.0 / TicksPerPulse);

    private readonly RunSettings _settings;
    private readonly TaskCompletionSource<RunOutcome> _outcome;
    private readonly Roster _roster;
    private readonly PointRunner _runner;
    private readonly RosterNews _news;
    private readonly LateNodes _lateNodes;
    private long _ticks;

    public CoordinatorActor(
        Campaign campaign, IRunSink sink, RunSettings settings, Workers workers, TaskCompletionSource<RunOutcome> outcome)
    {
        var self = Self;
        (_settings, _outcome, _roster) = (settings, outcome, new Roster(campaign, sink));
        _runner = new PointRunner(campaign, _roster, sink, settings, job => workers.Run(job, self));
        _news = new RosterNews(_roster, settings.Log);
        _lateNodes = new LateNodes(_roster.Needed);
    }

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart() => Self.Tell(new Tick());

    protected override void OnReceive(object message)
    {
        var end = message as EndRun ?? Guarded(() =>
        {
            Handle(message);
            _runner.Advance();
        });
        if ((end ?? (_runner.IsComplete ? new EndRun(RunEnd.Completed) : null)) is { } ending)
        {
            End(ending);
        }
    }

    // A fault must end the run with its rows on disk, where Akka's supervision would restart the actor with none.
    private static EndRun? Guarded(Action action)
    {
        try
        {
            action();
            return null;
        }
        catch (Exception error)
        {
            var expected = error is RunFailedException or IOException or UnauthorizedAccessException or InvalidDataException;
            return new EndRun(RunEnd.Failed, expected ? error.Message : MemoryShortage.Of(error) ?? error.ToString());
        }
    }

    private void Handle(object message)
    {
        switch (message)
        {
            case IMessage fromNode:
                if (_roster.OfSession(fromNode.Session) is { } sender)
                {
                    Hear(sender, fromNode);
                }

                break;
            case Link link:
                _roster.OfSession(link.Session)?.Link.Wake();
                break;
            case Tick:
                OnTick();
                break;
            case NodeFound found:
                Handle(new NodeGone("a new node took its address", found.Name));
                var host = new ActorLinkHost(Self, found.Antenna);
                var node = new Node(found.Name, host, host.IsRemote ? NodeServices.Of(Context.System).Wire.Of(found.Name) : null);
                _roster.Add(node);
                _lateNodes.NodeArrived();
                host.Send(new Pulse(node.Link.Session, node.Link.Sent));
                break;
            case NodeGone gone:
                var lost = _roster.Nodes.FirstOrDefault(
                    node => gone.Name is null ? node.Status?.ProcessId == gone.ProcessId : node.Name == gone.Name);
                if (lost is not null)
                {
                    Lose(lost, gone.Reason, publish: gone.Name is null);
                }

                break;
            case WorkFailed failed:
                System.Runtime.ExceptionServices.ExceptionDispatchInfo.Throw(failed.Error);
                break;
            default:
                _runner.Finished(message);
                break;
        }
    }

    private void Hear(Node node, IMessage message)
    {
        node.UnansweredPulses = 0;
        switch (message)
        {
            case Packet packet when node.Receive(packet) is var (parcel, body):
                _runner.Accept(node, parcel, body);
                break;
            case Ack ack:
                node.Link.Acknowledge(ack.Received);
                break;
            case NodeStatus status when !status.Intact || status.Sent != node.Link.Received:
                _settings.Log.Warning("Messages to or from {Node:l} were lost. Its frames in flight are made again.", node.Name);
                _roster.Reopen(node);
                _runner.Reconsider(node);
                break;
            case NodeStatus status:
                var isNew = node.Status is null;
                node.Status = status;
                node.Link.Acknowledge(status.Received);
                if (isNew)
                {
                    _roster.Admit(node);
                    _runner.Reconsider();
                    _news.Changed();
                    Context.System.EventStream.Publish(new NodeAnswered(status.ProcessId));
                }

                break;
            case Parting:
                Lose(node, "it was told to stop", publish: true);
                break;
            case NodeFailure failure:
                throw new RunFailedException($"{node.LinkName} on {node.Name} failed: {failure.Reason}");
        }
    }

    // Pulses are counted, not seconds, so that a fusion process that was frozen does not blame its nodes for it.
    private void OnTick()
    {
        Timers.StartSingleTimer(nameof(Tick), new Tick(), TickInterval);
        if (++_ticks % TicksPerPulse == 0)
        {
            foreach (var node in _roster.Nodes.Where(node => node.Host.IsRemote).ToList())
            {
                if (node.UnansweredPulses++ < node.UnansweredPulsesAllowed)
                {
                    node.Host.Send(new Pulse(node.Link.Session, node.Link.Sent));
                    continue;
                }

                node.Host.Send(new Parting(node.Link.Session));
                Lose(node, $"it did not answer for {node.UnansweredPulsesAllowed} s", publish: true);
            }

            _news.EverySecond(_runner.IsWaiting);
            _settings.Alive?.Invoke();
        }

        _runner.Tick();
    }

    private void Lose(Node node, string reason, bool publish)
    {
        _runner.LogTraffic();
        _roster.Lose(node, reason);
        _runner.Reconsider();
        _news.Lost(node, reason);
        if (publish)
        {
            Context.System.EventStream.Publish(new NodeDropped(node.Name, node.UnansweredPulses > node.UnansweredPulsesAllowed));
        }
    }

    // Nodes answer a goodbye with their last counts of gossip, so that the log holds all of each link's traffic.
    private void End(EndRun end)
    {
        var fault = Guarded(_runner.EndPoint);
        end = end.End == RunEnd.Failed ? end : fault ?? end;
        var staying = _roster.Nodes.Where(node => node.Host.IsRemote).ToHashSet();
        foreach (var node in staying)
        {
            node.Host.Send(new Goodbye(node.Link.Session, end.End));
        }

        var lingers = _settings.DismissesLateNodes && end.End == RunEnd.Completed;
        if (lingers && _roster.Nodes.Count == 0)
        {
            _settings.Log.Information(
                "The run is complete. Fusion stays for up to {Seconds} s, to tell that to its antenna nodes.",
                LateNodes.LongestStay.TotalSeconds);
        }

        Timers.StartSingleTimer(nameof(LastCall), new LastCall(), TimeSpan.FromSeconds(2));
        Timers.StartPeriodicTimer(nameof(Tick), new Tick(), TickInterval);
        Self.Tell(new Tick());
        Become(message =>
        {
            switch (message)
            {
                case NodeFound late:
                    late.Antenna.Tell(new Goodbye(0, end.End), ActorRefs.NoSender);
                    _lateNodes.NodeArrived();

                    // The next node on its host may take the same port.
                    Timers.StartSingleTimer(late.Name, new NodeDropped(late.Name, WasSilent: false), TimeSpan.FromSeconds(1));
                    break;
                case NodeDropped:
                    Context.System.EventStream.Publish(message);
                    break;
                case IMessage { Session: var session } when _roster.OfSession(session) is { } node:
                    node.Status = message as NodeStatus ?? node.Status;
                    staying.RemoveWhere(other => other == node && message is Parting);
                    break;
                case LastCall:
                    staying.Clear();
                    break;
                case EndRun:
                    lingers = false;
                    break;
                case Tick:
                    _settings.Alive?.Invoke();
                    break;
            }

            if (staying.Count == 0 && !(lingers && _lateNodes.AreExpected) && !_outcome.Task.IsCompleted)
            {
                var (how, failure) = (end.End == RunEnd.Failed ? null : Guarded(_runner.LogTraffic)) ?? end;
                _outcome.SetResult(new RunOutcome(how, _runner.Points, failure));
            }
        });
    }

    private sealed record Tick;

    private sealed record LastCall;
}
