using Akka.Actor;
using DbpCluster.Emulation;
using DbpCluster.Emulation.Results;
using DbpCluster.Nodes.Fusion;

namespace DbpCluster.Nodes.Launching;

/// <summary>Replaces the antenna processes of <c>dbp run</c> that die or fall silent, unless they keep dying.</summary>
internal sealed class LauncherActor(AntennaProcesses processes, IActorRef fusion) : UntypedActor
{
    private const int RestartsPerNode = 5;
    private const long RestartMemoryMilliseconds = 30_000;

    private readonly Queue<long> _restarts = new();

    protected override void PreStart()
    {
        Context.System.EventStream.Subscribe(Self, typeof(NodeDropped));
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
            if (ended.Status != 0 && processes.Running < 2 * processes.Count)
            {
                Replace($"Antenna nodes keep dying. Of the last, {reason}. {ended.LastWords}".TrimEnd());
            }
        }
        else if (message is NodeDropped { WasSilent: true } dropped && processes.Running < 2 * processes.Count)
        {
            // A frozen process is left alone. If it wakes, it joins again as a spare.
            Replace($"Antenna nodes keep falling silent. The last was {dropped.Name}.");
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
}
