using System.Text;
using Akka.Actor;
using DbpCluster.Emulation;
using DbpCluster.Emulation.Formats;
using DbpCluster.Emulation.Stages;
using DbpCluster.Nodes.Protocol;

namespace DbpCluster.Nodes.Antenna;

/// <summary>An antenna cluster. It makes its own rows of H and y, runs its half of the exchange, and sends the result up.</summary>
/// <param name="fusion">The fusion actor.</param>
/// <param name="workers">Where the arithmetic runs.</param>
/// <param name="prepare">Makes the experiment from the scenario's text. It opens no file.</param>
/// <param name="describe">Adds what the node knows of itself to a status.</param>
/// <param name="mostAtOnce">The most jobs that it hands to the workers at once. Each running job takes memory of its own.</param>
internal sealed class AntennaActor(
    IActorRef fusion, Workers workers, Func<string, Experiment> prepare, Func<NodeStatus, NodeStatus> describe,
    int mostAtOnce = int.MaxValue) : UntypedActor
{
    private readonly Dictionary<long, ClusterStage.Job> _jobs = [];
    private readonly ActorLinkHost _host = new(Context.Self, fusion);
    private readonly RowsParcels _rows = new();
    private readonly Queue<Func<object>> _heldBack = new();
    private int _withWorkers;
    private Link? _link;
    private Experiment? _experiment;
    private ClusterStage? _stage;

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
            case Stepped[] steps:
                _withWorkers--;
                FeedWorkers();
                Array.ForEach(steps, Send);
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
            case Setup:
                _experiment = prepare(Encoding.UTF8.GetString(body));
                link.Shape = _experiment.Scenario.Link;
                break;
            case StoredRows rows when _experiment is not null:
                _experiment = _rows.Unpack(rows, body) is { } whole ? _experiment.With(whole) : _experiment;
                break;
            case StartPoint start when _experiment is not null:
                _jobs.Clear();
                _stage = new ClusterStage(
                    new Point(_experiment, _experiment.Scenario.Receivers[start.Receiver], start.SnrDb), start.Cluster);
                link.Send(new PointReady(start.Attempt));
                break;
            case DetectSlices burst when _stage is not null:
                for (var i = 0; i < burst.Count; i++)
                {
                    _jobs[burst.Order + i] = _stage.Begin(burst.Frame, burst.Slice + i);
                }

                Step(burst.Order, burst.Count, []);
                break;
            case SlicePayload answer:
                Step(answer.Order, 1, body);
                break;
            default:
                throw new InvalidDataException($"{parcel} came out of turn.");
        }
    }

    private void Step(long first, int count, byte[] down)
    {
        ClusterStage.Job[] jobs = [.. Enumerable.Range(0, count).Select(i => _jobs[first + i])];
        _heldBack.Enqueue(() => jobs.Select((job, i) => new Stepped(first + i, job, job.Step(down))).ToArray());
        FeedWorkers();
    }

    private void FeedWorkers()
    {
        for (; _withWorkers < mostAtOnce && _heldBack.TryDequeue(out var job); _withWorkers++)
        {
            workers.Run(job, Self);
        }
    }

    // A job that is no longer listed belongs to an attempt that fusion has given up.
    private void Send(Stepped step)
    {
        if (_jobs.GetValueOrDefault(step.Order) == step.Job)
        {
            _link?.Send(new SlicePayload(step.Order, step.Up.Clipped), step.Up.Bytes);
            if (step.Job.IsDone)
            {
                _jobs.Remove(step.Order);
            }
        }
    }

    // Fusion starts a new session when a message was lost, and then sends everything again.
    private Link LinkOf(IMessage message)
    {
        if (_link?.Session != message.Session)
        {
            _link = new Link(message.Session, _host);
            _jobs.Clear();
        }

        return _link;
    }

    private sealed record Stepped(long Order, ClusterStage.Job Job, Payload Up);
}
