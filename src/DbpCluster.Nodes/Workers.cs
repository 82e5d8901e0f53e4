using Akka.Actor;

namespace DbpCluster.Nodes;

/// <summary>A job that threw.</summary>
internal sealed record WorkFailed(Exception Error);

/// <summary>A process's threads for arithmetic. They are not the actors' threads, so heartbeats never wait for a detector.</summary>
internal sealed class Workers : IDisposable
{
    [ThreadStatic]
    private static int _current;

    private readonly Queue<(Func<object> Job, IActorRef Owner)> _jobs = new();
    private readonly Queue<(Func<object> Job, IActorRef Owner)>[] _jobsOf;
    private bool _stopped;

    public Workers(int threads)
    {
        Threads = threads;
        _jobsOf = [.. Enumerable.Range(0, threads).Select(_ => new Queue<(Func<object>, IActorRef)>())];
        foreach (var worker in Enumerable.Range(0, threads))
        {
            new Thread(() => Work(worker)) { IsBackground = true, Name = "dbp worker" }.Start();
        }
    }

    /// <summary>The number of the worker that runs the calling job.</summary>
    public static int Current => _current;

    public int Threads { get; }

    /// <summary>Runs the job, and tells its owner the result or <see cref="WorkFailed"/>.</summary>
    /// <remarks>Any thread takes it, unless a <paramref name="worker"/> is named.</remarks>
    public void Run(Func<object> job, IActorRef owner, int? worker = null)
    {
        lock (_jobs)
        {
            if (worker is { } only)
            {
                _jobsOf[only].Enqueue((job, owner));
                Monitor.PulseAll(_jobs);
            }
            else
            {
                _jobs.Enqueue((job, owner));
                Monitor.Pulse(_jobs);
            }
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

    private void Work(int worker)
    {
        _current = worker;
        while (Take(_jobsOf[worker]) is var (job, owner))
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

    private (Func<object>, IActorRef)? Take(Queue<(Func<object>, IActorRef)> own)
    {
        lock (_jobs)
        {
            while (own.Count + _jobs.Count == 0 && !_stopped)
            {
                Monitor.Wait(_jobs);
            }

            if (own.Count > 0 && _jobs.Count > 0)
            {
                // It may have been woken for a job that it now leaves to another.
                Monitor.Pulse(_jobs);
            }

            return _stopped ? null : (own.Count > 0 ? own : _jobs).Dequeue();
        }
    }
}
