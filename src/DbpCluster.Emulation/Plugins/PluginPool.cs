using System.ComponentModel;

namespace DbpCluster.Emulation.Plugins;

/// <summary>A node's processes for one plug-in: one for each thread that may call it.</summary>
/// <param name="start">How to start one.</param>
/// <param name="load">The plug-in. All get the bytes that were hashed, whatever becomes of its files.</param>
/// <param name="size">How many there are, once it is prepared.</param>
internal sealed class PluginPool(Func<IPluginProcess> start, PipeMessage load, int size) : IDisposable
{
    // Importing a large framework from a network disk can take minutes.
    private const double SecondsToLoad = 300;

    private readonly List<Member> _members = [];
    private readonly Lock _starting = new();
    private long _sides;
    private bool _isDisposed;

    /// <summary>Whether its one process is a <see cref="TrialCaller"/>.</summary>
    public bool IsOfTrial { get; init; }

    /// <summary>Starts the first process, and returns its answer to loading. What it has imported is pinned.</summary>
    public PipeMessage Describe()
    {
        var answer = Start(1)[0];
        load = load with { Imports = answer.Imports };
        return answer;
    }

    /// <summary>Starts the processes that are missing, or have failed.</summary>
    /// <exception cref="PluginFailedException">One could not load the plug-in.</exception>
    public void Fill()
    {
        lock (_starting)
        {
            int missing;
            lock (_members)
            {
                _members.FindAll(member => member.Process.HasFailed).ForEach(member => member.Process.Dispose());
                _members.RemoveAll(member => member.Process.HasFailed);
                missing = size - _members.Count;
            }

            if (Array.Find(Start(missing), answer => answer.Kind == PipeMessage.Error) is { } error)
            {
                throw new PluginFailedException($"{Path.GetFileName(load.Text)} cannot be loaded: {error.Text}");
            }
        }
    }

    /// <summary>
    /// Calls a side. Its first call goes to this thread's usual process, which keeps its state for the later ones.
    /// </summary>
    public PipeMessage Call(ref SideHandle? handle, PipeMessage request, double waitSeconds, string caller)
    {
        var thread = Environment.CurrentManagedThreadId;
        lock (_members)
        {
            handle ??= new SideHandle(
                _members.MinBy(member => (member.LastCaller != thread, member.Callers, member.LastCaller != 0))!, ++_sides);
            (handle.Member.Callers, handle.Member.LastCaller) = (handle.Member.Callers + 1, thread);
        }

        try
        {
            return handle.Member.Process.Call(request with { Side = handle.Side }, waitSeconds, caller);
        }
        finally
        {
            lock (_members)
            {
                handle.Member.Callers--;
            }
        }
    }

    public void Dispose()
    {
        lock (_members)
        {
            _isDisposed = true;
            _members.ForEach(member => member.Process.Dispose());
        }
    }

    private PipeMessage[] Start(int count)
    {
        try
        {
            // All are started before any is waited for, so that they start up side by side.
            return Array.ConvertAll(
                [.. Enumerable.Range(0, count).Select(_ => Add())], process => process.Call(load, SecondsToLoad));
        }
        catch (Win32Exception error)
        {
            return [new PipeMessage(PipeMessage.Error) { Text = error.Message }];
        }
    }

    private IPluginProcess Add()
    {
        lock (_members)
        {
            var process = _isDisposed ? throw new OperationCanceledException() : start();
            _members.Add(new Member(process));
            return process;
        }
    }

    /// <summary>Where a side's state is.</summary>
    internal sealed record SideHandle(Member Member, long Side)
    {
        public void Leave() => Member.Process.Pipe.Forget(Side);
    }

    internal sealed class Member(IPluginProcess process)
    {
        public IPluginProcess Process => process;

        /// <summary>The threads that are in a call to it, or wait for their turn.</summary>
        public int Callers { get; set; }

        /// <summary>The thread that called it last, or 0.</summary>
        public int LastCaller { get; set; }
    }
}
