using Akka.Actor;
using DbpCluster.Emulation;
using DbpCluster.Emulation.Results;
using DbpCluster.Nodes.Coordinator;
using DbpCluster.Nodes.Transport;

namespace DbpCluster.Nodes.Launching;

/// <summary>Replaces the antenna processes of <c>dbp run</c> that die or fall silent, unless they keep dying.</summary>
internal sealed class LauncherActor(AntennaProcesses processes, IActorRef fusion) : UntypedActor, IWithTimers
{
    private const int RestartsPerNode = 5;
    private const long RestartMemoryMilliseconds = 30_000;
    private const int StillSecondsAllowed = 7;

    private readonly Queue<long> _restarts = new();
    private readonly HashSet<int> _joined = [];
    private Dictionary<int, (TimeSpan Used, int StillSeconds)> _starting = [];

    public ITimerScheduler Timers { get; set; } = null!;

    // Frozen processes are left alone, so their replacements need a limit.
    private bool HasRoom => processes.Running < 2 * processes.Count;

    protected override void PreStart()
    {
        Context.System.EventStream.Subscribe(Self, typeof(NodeDropped));
        Context.System.EventStream.Subscribe(Self, typeof(NodeAnswered));
        Self.Tell(new Tick());
        _ = processes.Endings.ReadAsync().PipeTo(Self);
    }

    protected override void OnReceive(object message)
    {
        if (message is ProcessEnded ended)
        {
            _ = processes.Endings.ReadAsync().PipeTo(Self);
            var reason = $"its process, {ended.Id}, exited with status {ended.Status}";
            fusion.Tell(new NodeGone(reason, ProcessId: ended.Id));

            // Status 0 is a node that was told goodbye.
            if (ended.Status != 0 && HasRoom)
            {
                Replace($"Antenna nodes keep dying. Of the last, {reason}. {ended.LastOutput}".TrimEnd());
            }
        }
        else if (message is NodeDropped { WasSilent: true } dropped && HasRoom)
        {
            // A frozen process is left alone. If it wakes, it joins again as a spare.
            Replace($"Antenna nodes keep falling silent. The last was {dropped.Name}.");
        }
        else if (message is NodeAnswered answered)
        {
            _joined.Add(answered.ProcessId);
        }
        else if (message is Tick)
        {
            ReplaceStalledStarters();
            Timers.StartSingleTimer(nameof(Tick), message, TimeSpan.FromSeconds(1));
        }
    }

    // Fusion knows nothing of a node that has not joined. A frozen one uses no processor time, and a slow one does.
    private void ReplaceStalledStarters()
    {
        _starting = processes.ProcessorTimes(except: _joined).ToDictionary(
            process => process.Key,
            process => _starting.TryGetValue(process.Key, out var before) && before.Used == process.Value
                ? (process.Value, before.StillSeconds + 1)
                : (process.Value, 0));
        foreach (var (id, _) in _starting.Where(process => process.Value.StillSeconds == StillSecondsAllowed))
        {
            if (HasRoom)
            {
                NodeServices.Of(Context.System).Log.Warning("The antenna process {Id} froze before it joined.", id);
                Replace($"Antenna nodes keep freezing before they join. The last was process {id}.");
            }
        }
    }

    private void Replace(string complaint)
    {
        _restarts.Enqueue(Environment.TickCount64);
        while (Environment.TickCount64 - _restarts.Peek() > RestartMemoryMilliseconds)
        {
            _restarts.Dequeue();
        }

        try
        {
            if (_restarts.Count > RestartsPerNode * processes.Count)
            {
                throw new RunFailedException(complaint);
            }

            processes.Start(1);
        }
        catch (RunFailedException error)
        {
            fusion.Tell(new EndRun(RunEnd.Failed, error.Message));
        }
    }

    private sealed record Tick;
}
