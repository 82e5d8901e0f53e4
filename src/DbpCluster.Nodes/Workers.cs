using Akka.Actor;

namespace DbpCluster.Nodes;

/// <summary>A job that threw.</summary>
internal sealed record WorkFailed(Exception Error);

/// <summary>A process's threads for arithmetic. They are not the actors' threads, so heartbeats never wait for a detector.</summary>
internal sealed class Workers : IDisposable
{
    private readonly Queue<(Func<object> Job, IActorRef Owner)> _jobs = new();
    private bool _stopped;

    public Workers(int threads)
    {
        Threads = threads;
        for (var i = 0; i < threads; i++)
        {
            new Thread(Work) { IsBackground = true, Name = "dbp worker" }.Start();
        }
    }

    public int Threads { get; }

    /// <summary>Runs the job, and tells its owner the result or <see cref="WorkFailed"/>.</summary>
    public void Run(Func<object> job, IActorRef owner)
    {
        lock (_jobs)
        {
            _jobs.Enqueue((job, owner));
            Monitor.Pulse(_jobs);
        }
    }

    public void Dispose()
    {
        lock (_jobs)
        {
            _stopped = true;
            Monitor.PulseAll(_jobs);
        }
    }

    private void Work()
    {
        while (Take() is var (job, owner))
        {
            try
            {
                owner.Tell(job(), ActorRefs.NoSender);
            }
            catch (Exception error)
            {
                owner.Tell(new WorkFailed(error), ActorRefs.NoSender);
            }
        }
    }

    private (Func<object>, IActorRef)? Take()
    {
        lock (_jobs)
        {
            while (_jobs.Count == 0 && !_stopped)
            {
                Monitor.Wait(_jobs);
            }

            return _stopped ? null : _jobs.Dequeue();
        }
    }
}
