using System.Buffers;
using Akka.Actor;
using DbpCluster.Emulation;
using DbpCluster.Emulation.Plugins;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Nodes.Protocol;
using DbpCluster.Nodes.Roles;
using DbpCluster.Nodes.Transport;

namespace DbpCluster.Nodes.Coordinator;

/// <summary>A node's actor has appeared: a new member's, or one of this process's own, which comes with its meter.</summary>
internal sealed record NodeFound(string Name, IActorRef Antenna, LinkMeter? Meter = null);

/// <summary>A node is known to be gone, by its address or by its process on this host.</summary>
internal sealed record NodeGone(string Reason, string? Name = null, int? ProcessId = null);

/// <summary>Published when fusion gives up a node that has fallen silent or left.</summary>
internal sealed record NodeDropped(string Name, bool WasSilent);

/// <summary>Published when a node answers fusion for the first time.</summary>
internal sealed record NodeAnswered(int ProcessId);

/// <summary>Keeps the registry of nodes, and has the points run on them, in both modes alike. It does no arithmetic.</summary>
internal sealed class CoordinatorActor : UntypedActor, IWithTimers
{
    private const int TicksPerHeartbeat = 4;
    private static readonly TimeSpan TickInterval = TimeSpan.FromSeconds(1.0 / TicksPerHeartbeat);

    private readonly RunSettings _settings;
    private readonly TaskCompletionSource<RunOutcome> _outcome;
    private readonly NodeRegistry _registry;
    private readonly PointRunner _runner;
    private readonly TrafficLog _traffic;
    private readonly bool _hasWire;
    private readonly RegistryLog _registryLog;
    private readonly LateNodes _lateNodes;
    private long _ticks;

    public CoordinatorActor(
        PreparedSweep prepared, IRunSink sink, RunSettings settings, Workers workers, TaskCompletionSource<RunOutcome> outcome)
    {
        var (self, member, meter) = (Self, Context.System.MemberName(), new LinkMeter());
        var name = member ?? MemberRoles.Fusion + "-0";
        var own = Context.System.Spawn(
            member is null ? name : NodeSystem.NodeActorName, () => new NodeActor(name, self, workers, meter));
        _registry = new(prepared, settings.Replicas, new Node(name, new ActorLinkHost(self, own)) { Meter = meter }, sink);
        (_settings, _outcome, _hasWire) = (settings, outcome, member is not null && !settings.Replicas.IsWhole);
        _traffic = new TrafficLog(_registry, sink, _hasWire);
        _runner = new PointRunner(prepared, _registry, _traffic, sink, settings);
        _registryLog = new RegistryLog(_registry, settings.Log);
        _lateNodes = new LateNodes(_registry.Needed);
    }

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart() => Self.Tell(new Tick());

    protected override void OnReceive(object message)
    {
        var end = message as EndRun ?? EndRun.OfFaultIn(() =>
        {
            Handle(message);
            _runner.Advance();
        });
        if ((end ?? (_runner.IsComplete ? new EndRun(RunEnd.Completed) : null)) is { } ending)
        {
            End(ending);
        }
    }

    private void Handle(object message)
    {
        switch (message)
        {
            case IMessage fromNode:
                if (_registry.OfSession(fromNode.Session) is { } sender)
                {
                    Hear(sender, fromNode);
                }

                break;
            case Tick:
                OnTick();
                break;
            case NodeFound found:
                Handle(new NodeGone("a new node took its address", found.Name));
                var node = new Node(found.Name, new ActorLinkHost(Self, found.Antenna))
                {
                    Wire = _hasWire ? NodeServices.Of(Context.System).Wire.Of(found.Name) : null,
                    Meter = found.Meter,
                };
                _registry.Add(node);
                _lateNodes.NodeArrived();
                node.Heartbeat();
                break;
            case NodeGone gone:
                var lost = _registry.Nodes.FirstOrDefault(
                    node => gone.Name is null ? node.Status?.ProcessId == gone.ProcessId : node.Name == gone.Name);
                if (lost is not null)
                {
                    Lose(lost, gone.Reason, publish: gone.Name is null);
                }

                break;
        }
    }

    private void Hear(Node node, IMessage message)
    {
        node.UnansweredHeartbeats = 0;
        switch (message)
        {
            case Packet packet when node.Link.Receive(packet) is var (chunked, body):
                _runner.Accept(node, chunked, body.ToArray());
                break;
            case Ack ack:
                node.Link.Acknowledge(ack.Received);
                break;
            case NodeStatus status when !status.Intact || status.Sent != node.Link.Received:
                _registry.Reopen(node);
                _runner.Restart(node);
                break;
            case NodeStatus status:
                var isNew = node.Status is null && node != _registry.Own;
                node.Status = status;
                node.Link.Acknowledge(status.Received);
                if (isNew)
                {
                    _registry.Admit(node);
                    _runner.NodesChanged();
                    _registryLog.Changed();
                    Context.System.EventStream.Publish(new NodeAnswered(status.ProcessId));
                }

                break;
            case MembershipEnded:
                Lose(node, "it was told to stop", publish: true);
                break;
            case NodeFailure { IsOfPlugin: false } failure when node.HasFailed || _runner.CanDoWithout(node):
                _registry.SetAside(node, failure.Reason);
                _runner.NodesChanged();
                break;
            case NodeFailure { IsOfPlugin: true } failure:
                throw new PluginFailedException(
                    failure.Reason + (node.Host.IsRemote ? $"\nThat was on the node {node.Name}." : ""));
            case NodeFailure failure:
                throw new RunFailedException($"{node.LinkName} on {node.Name} failed: {failure.Reason}");
        }
    }

    // Heartbeats are counted, not seconds, so that a fusion process that was frozen does not blame its nodes for it.
    private void OnTick()
    {
        _ = Task.Delay(TickInterval, _settings.Clock).PipeTo(Self, success: () => new Tick());
        if (++_ticks % TicksPerHeartbeat == 0)
        {
            foreach (var node in _registry.Nodes.Where(node => node.Host.IsRemote).ToList())
            {
                if (node.UnansweredHeartbeats++ < node.UnansweredHeartbeatsAllowed)
                {
                    node.Heartbeat();
                    continue;
                }

                node.Host.Send(new MembershipEnded(node.Link.Session));
                Lose(node, $"it did not answer for {node.UnansweredHeartbeatsAllowed} s", publish: true);
            }

            _registry.Own.Heartbeat();
            _registryLog.EverySecond(_runner.IsWaiting);
            _settings.Alive?.Invoke();
        }

        _runner.Tick();
    }

    private void Lose(Node node, string reason, bool publish)
    {
        _traffic.CollectWire(node);
        _registry.Lose(node, reason);
        _runner.NodesChanged();
        _registryLog.Lost(node, reason);
        if (publish)
        {
            Context.System.EventStream.Publish(
                new NodeDropped(node.Name, node.UnansweredHeartbeats > node.UnansweredHeartbeatsAllowed));
        }
    }

    private void End(EndRun end)
    {
        var shutdown = new ShutdownSequence(
            _registry, _runner, _traffic, _lateNodes, _settings, Timers, Context.System.EventStream, end);
        Timers.StartPeriodicTimer(nameof(Tick), new Tick(), TickInterval);
        Self.Tell(new Tick());
        Become(message =>
        {
            if (!_outcome.Task.IsCompleted && shutdown.Hear(message) is { } outcome)
            {
                _outcome.SetResult(outcome);
            }
        });
    }

    internal sealed record Tick;
}
