using System.Text;
using Akka.Actor;
using DbpCluster.Emulation;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Stages;
using DbpCluster.Nodes.Protocol;
using DbpCluster.Phy.Channels;

namespace DbpCluster.Nodes.Antenna;

/// <summary>A worker's end of its link. It takes whichever cluster's role the coordinator gives it for a point.</summary>
/// <param name="fusion">The coordinator.</param>
/// <param name="workers">Where the arithmetic runs.</param>
/// <param name="waitFor">Hears how many seconds the run waits for a missing node.</param>
/// <param name="describe">Adds what the node knows of itself to a status.</param>
internal sealed class AntennaActor(
    IActorRef fusion, Workers workers, Action<double> waitFor, Func<NodeStatus, NodeStatus> describe)
    : UntypedActor
{
    private readonly ActorLinkHost _host = new(Context.Self, fusion);
    private readonly RowsParcels _parcels = new();
    private Link? _link;
    private ChannelRows? _rows;
    private Experiment? _experiment;
    private ClusterRole? _role;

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

    private void Handle(object message)
    {
        switch (message)
        {
            case Packet packet when LinkOf(packet).Receive(packet) is var (parcel, body):
                Open(LinkOf(packet), parcel, body);
                break;
            case ClusterRole.Stepped steps when steps.Owner == _role:
                _role.Finished(steps);
                break;
            case Ack ack:
                LinkOf(ack).Acknowledge(ack.Received);
                break;
            case Link link when link == _link:
                link.Wake();
                break;
            case Pulse pulse:
                var own = LinkOf(pulse);
                _host.Send(describe(
                    new NodeStatus(own.Session, own.Received == pulse.Sent, own.Sent, own.Received, 0, workers.Threads, 0, "")));
                break;
            case WorkFailed failed when _link is not null:
                _host.Send(new NodeFailure(_link.Session, MemoryShortage.Of(failed.Error) ?? failed.Error.Message));
                break;
        }
    }

    private void Open(Link link, IParcel parcel, byte[] body)
    {
        switch (parcel)
        {
            case Setup setup:
                waitFor(setup.WaitSeconds);
                break;
            case StoredRows rows:
                _rows = _parcels.Unpack(rows, body);
                break;
            case StartPoint start when body.Length > 0 || _experiment is not null:
                var point = PointOf(start, body);
                waitFor(point.Scenario.WaitSeconds);
                Take(link, start.Attempt, point, start.Cluster, mostAtOnce: int.MaxValue);
                break;
            case SharePoint(var attempt, var shared, var cluster):
                Take(link, attempt, shared, cluster, LocalRun.JobsPerCluster(shared, workers.Threads));
                break;
            case DetectSlices burst when _role is not null:
                _role.Start(burst);
                break;
            case SlicePayload answer when _role is not null:
                _role.Accept(answer, body);
                break;
            default:
                throw new InvalidDataException($"{parcel} came out of turn.");
        }
    }

    // The scenario is sent only when it changes, so the points of one curve share an experiment.
    private Point PointOf(StartPoint start, byte[] scenarioText)
    {
        if (scenarioText.Length > 0)
        {
            _experiment = new Experiment(ScenarioReader.Parse(Encoding.UTF8.GetString(scenarioText), "fusion's scenario"), _rows);
        }
        else if (!ReferenceEquals(_experiment!.Stored, _rows))
        {
            _experiment = new Experiment(_experiment.Scenario, _rows);
        }

        return new Point(_experiment, _experiment.Scenario.Receivers[0], start.SnrDb);
    }

    private void Take(Link link, int attempt, Point point, int cluster, int mostAtOnce)
    {
        var self = Self;
        link.Shape = point.Scenario.Link;
        _role = new ClusterRole(new ClusterStage(point, cluster), link, job => workers.Run(job, self), mostAtOnce);
        link.Send(new PointReady(attempt));
    }

    // Fusion starts a new session when a message was lost, and then sends everything again.
    private Link LinkOf(IMessage message)
    {
        if (_link?.Session != message.Session)
        {
            _link = new Link(message.Session, _host);
            _role = null;
        }

        return _link;
    }
}
