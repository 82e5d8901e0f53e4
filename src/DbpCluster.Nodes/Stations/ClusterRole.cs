using DbpCluster.Emulation.Formats;
using DbpCluster.Emulation.Stages;
using DbpCluster.Nodes.Protocol;

namespace DbpCluster.Nodes.Antenna;

/// <summary>
/// An antenna cluster's role in one attempt: it makes its rows of H and y, runs its half, and sends the result up.
/// </summary>
/// <param name="stage">Its arithmetic.</param>
/// <param name="link">The way to fusion.</param>
/// <param name="work">Runs a job on a worker thread. The result must come back through <see cref="Finished"/>.</param>
/// <param name="mostAtOnce">The most jobs that it hands over at once. Each running job takes memory of its own.</param>
internal sealed class ClusterRole(ClusterStage stage, Link link, Action<Func<object>> work, int mostAtOnce)
{
    private readonly Dictionary<long, ClusterStage.Job> _jobs = [];
    private readonly Queue<Func<object>> _heldBack = new();
    private int _withWorkers;

    public void Start(DetectSlices burst)
    {
        for (var i = 0; i < burst.Count; i++)
        {
            _jobs[burst.Order + i] = stage.Begin(burst.Frame, burst.Slice + i);
        }

        Step(burst.Order, burst.Count);
    }

    /// <summary>Takes fusion's answer to a round.</summary>
    public void Accept(SlicePayload answer, byte[] body) => Step(answer.Order, 1, body);

    public void Finished(Stepped steps)
    {
        _withWorkers--;
        FeedWorkers();
        for (var i = 0; i < steps.Up.Length; i++)
        {
            var order = steps.FirstOrder + i;
            link.Send(new SlicePayload(order, steps.Up[i].Clipped), steps.Up[i].Bytes);
            if (_jobs[order].IsDone)
            {
                _jobs.Remove(order);
            }
        }
    }

    private void Step(long first, int count, params byte[][] down)
    {
        ClusterStage.Job[] jobs = [.. Enumerable.Range(0, count).Select(i => _jobs[first + i])];
        _heldBack.Enqueue(() => new Stepped(this, first, Array.ConvertAll(jobs, job => job.Step(down))));
        FeedWorkers();
    }

    private void FeedWorkers()
    {
        for (; _withWorkers < mostAtOnce && _heldBack.TryDequeue(out var job); _withWorkers++)
        {
            work(job);
        }
    }

    /// <summary>A worker's result: the messages up of consecutive slices.</summary>
    internal sealed record Stepped(ClusterRole Owner, long FirstOrder, Payload[] Up);
}
