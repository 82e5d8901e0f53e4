using System.Buffers;
using System.Collections.Concurrent;
using System.Text;
using Akka.Actor;
using DbpCluster.Emulation;
using DbpCluster.Emulation.Plugins;
using DbpCluster.Emulation.Points;
using DbpCluster.Emulation.ScenarioFiles;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Nodes.Protocol;
using DbpCluster.Nodes.Transport;
using DbpCluster.Phy.Channels.Stored;

namespace DbpCluster.Nodes.Roles;

/// <summary>A node's actor. It takes whichever roles the coordinator gives it for a point.</summary>
/// <param name="name">The node's, as in the log.</param>
/// <param name="coordinator">Who gives them.</param>
/// <param name="workers">Where the arithmetic runs.</param>
/// <param name="meter">Counts its links.</param>
/// <param name="waitFor">Hears how many seconds the run waits for a missing node.</param>
/// <param name="describe">Adds what the node knows of itself to a status.</param>
/// <param name="catalogue">What a scenario that comes as text can name.</param>
internal sealed class NodeActor(
    string name, IActorRef coordinator, Workers workers, LinkMeter meter, Action<double>? waitFor = null,
    Func<NodeStatus, NodeStatus>? describe = null, Catalogue? catalogue = null)
    : UntypedActor
{
    // Code is compiled once per process, however many runs a study makes in it.
    private static readonly ConcurrentDictionary<object, bool> WarmedUp = [];

    private readonly ActorLinkHost _host = new(Context.Self, coordinator);
    private readonly RowsTransfer _transfer = new();
    private Link? _link;
    private ChannelRows? _rows;
    private Experiment? _experiment;
    private RoleHost? _roles;
    private int _attempt;

    protected override void OnReceive(object message)
    {
        try
        {
            Handle(message);
        }
        catch (Exception error)
        {
            Handle(new WorkFailed(error));
        }
    }

    protected override void PostStop() => _roles?.Close();

    private void Handle(object message)
    {
        switch (message)
        {
            case IMessage { Session: < 0 } fromLink:
                _roles?.Hear(fromLink);
                break;
            case Worked worked when worked.Attempt == _attempt:
                worked.Then();
                break;
            case Link link:
                _roles?.Wake(link);
                break;
            case Packet packet when LinkOf(packet).Receive(packet) is var (chunked, body):
                Open(LinkOf(packet), chunked, body.ToArray());
                break;
            case Ack ack:
                LinkOf(ack).Acknowledge(ack.Received);
                break;
            case Heartbeat heartbeat:
                var own = LinkOf(heartbeat);
                var status = new NodeStatus(
                    own.Session, own.Received == heartbeat.Sent, own.Sent, own.Received, 0, workers.Threads, 0, "");
                _host.Send(describe?.Invoke(status) ?? status);
                _roles?.Heartbeat();
                break;
            case WorkFailed failed when _link is not null:
                _host.Send(new NodeFailure(
                    _link.Session, MemoryShortage.Of(failed.Error) ?? failed.Error.Message,
                    failed.Error is PluginFailedException));
                break;
        }
    }

    private void Open(Link link, IChunkedMessage chunked, byte[] body)
    {
        switch (chunked)
        {
            case Setup setup:
                waitFor?.Invoke(setup.WaitSeconds);
                break;
            case StoredRows rows:
                _rows = _transfer.Unpack(rows, body);
                break;
            case StartPoint start
                when Encoding.UTF8.GetString(body).Split('\n', 2) is [var line, var text]
                    && (text != "" || _experiment is not null):
                var point = PointOf(start, text);
                waitFor?.Invoke(point.Scenario.WaitSeconds);
                Take(link, point, RoleAssignment.Parse(line), isShared: false);
                break;
            case SharePoint(var shared, var assignment):
                Take(link, shared, assignment, isShared: true);
                break;
            case Lease lease when _roles?.Fusion is { } fusion:
                fusion.Take(lease);
                break;
            case Drain when _roles?.Fusion is { } fusion:
                fusion.Drain();
                break;
            case EndAttempt:
                Leave();
                break;
            case CountLinks:
                link.Send(new LinksCounted(), meter.Take().ToBytes());
                break;
            default:
                throw new InvalidDataException($"{chunked} came out of turn.");
        }
    }

    // The scenario is sent only when it changes, so the points of one curve share an experiment.
    private Point PointOf(StartPoint start, string scenarioText)
    {
        if (scenarioText != "")
        {
            _experiment = new Experiment(ScenarioReader.Parse(scenarioText, "fusion's scenario", catalogue), _rows);
        }
        else if (!ReferenceEquals(_experiment!.Stored, _rows))
        {
            _experiment = new Experiment(_experiment.Scenario, _rows);
        }

        return new Point(_experiment, _experiment.Scenario.Receivers[0], start.SnrDb);
    }

    private void Take(Link link, Point point, RoleAssignment assignment, bool isShared)
    {
        var (self, system) = (Self, Context.System);
        var sharesWorkers = isShared || assignment.Clusters.Count(holder => holder == name) > 1;
        _roles?.Close();
        _attempt = assignment.Attempt;
        void Work(Func<Action> job, int? worker = null) => workers.Run(() => new Worked(assignment.Attempt, job()), self, worker);
        var roles = _roles = new RoleHost(point, assignment, new HostNode(
            name, peer => new ActorLinkHost(self, peer == name ? self : system.NodeActorOf(peer)), link, meter, Work,
            sharesWorkers ? Credit.JobsPerCluster(point, workers.Threads) : int.MaxValue));
        roles.Fusion?.Report();
        Heap.PointEnded();

        // A point's clock starts when its nodes are ready. Compiling before that keeps it out of the point's speed.
        // A plug-in's processes may have to be started again, so its points always begin with a warm-up.
        void SayReady() => link.Send(new PointReady(assignment.Attempt));
        if (point.Exchange.IsOpenEnded || WarmedUp.TryAdd((point.Kernels, roles.Fusion is null), true))
        {
            Work(() =>
            {
                roles.WarmUp();
                Heap.PointEnded();
                if (system.MemberName() is not null)
                {
                    Heap.WarmUp(point);
                }

                return SayReady;
            });
        }
        else
        {
            SayReady();
        }
    }

    private void Leave()
    {
        _roles?.Close();
        (_roles, _attempt) = (null, 0);
        meter.Connect([], []);
    }

    // The coordinator starts a new session when a message was lost, and then sends everything again.
    private Link LinkOf(IMessage message)
    {
        if (_link?.Session != message.Session)
        {
            _link = new Link(message.Session, _host);
            Leave();
        }

        return _link;
    }

    private sealed record Worked(int Attempt, Action Then);
}
