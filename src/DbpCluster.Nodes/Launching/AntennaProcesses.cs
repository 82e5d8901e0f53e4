using System.ComponentModel;
using System.Diagnostics;
using System.Threading.Channels;
using DbpCluster.Emulation;
using Serilog;

namespace DbpCluster.Nodes.Launching;

/// <summary>A child process that has ended, and the last thing that it said.</summary>
internal sealed record ProcessEnded(int Id, int Status, string LastOutput);

/// <summary>The antenna processes of <c>dbp run</c>. None outlives it.</summary>
/// <remarks>Each holds a pipe from this process and exits when that closes, which happens even if this process is killed.</remarks>
internal sealed class AntennaProcesses(string[] command, int count, ILogger log) : IAsyncDisposable
{
    /// <summary>Begins a line of a node's standard error that a plug-in printed, and that the user should see.</summary>
    public const string Printed = "plug-in> ";

    private readonly List<(Process Process, Task Ended)> _children = [];
    private readonly Channel<ProcessEnded> _endings = Channel.CreateUnbounded<ProcessEnded>();
    private bool _closed;

    public int Count => count;

    public ChannelReader<ProcessEnded> Endings => _endings.Reader;

    /// <summary>Those that have not exited, whether they answer or not.</summary>
    public int Running
    {
        get
        {
            lock (_children)
            {
                return _children.Count(child => !child.Process.HasExited);
            }
        }
    }

    /// <summary>The processor time of each that has not exited, by its id, except for these ids.</summary>
    public Dictionary<int, TimeSpan> ProcessorTimes(IReadOnlySet<int> except)
    {
        lock (_children)
        {
            Dictionary<int, TimeSpan> times = [];
            var asked = _children.Where(child => !_closed && !except.Contains(child.Process.Id) && !child.Process.HasExited);
            foreach (var (process, _) in asked)
            {
                try
                {
                    process.Refresh();
                    times[process.Id] = process.TotalProcessorTime;
                }
                catch (Exception error) when (error is InvalidOperationException or Win32Exception)
                {
                    // It has just exited.
                }
            }

            return times;
        }
    }

    /// <exception cref="RunFailedException">The system would not start them.</exception>
    public void Start(int howMany)
    {
        lock (_children)
        {
            try
            {
                if (!_closed)
                {
                    var ids = string.Join(", ", Enumerable.Range(0, howMany).Select(_ => StartOne()));
                    log.Information(
                        "Started {Count} antenna {Processes:l}: {Ids:l}.", howMany, howMany == 1 ? "process" : "processes", ids);
                }
            }
            catch (Win32Exception error)
            {
                throw new RunFailedException($"Cannot start an antenna process: {error.Message}. --mode local needs none.", error);
            }
        }
    }

    // The nodes hold nothing that needs saving, and by now fusion has their last counts.
    public async ValueTask DisposeAsync()
    {
        lock (_children)
        {
            _closed = true;
            _children.ForEach(child => child.Process.Kill());
        }

        await Task.WhenAll(_children.Select(child => child.Ended)).ConfigureAwait(false);
        _children.ForEach(child => child.Process.Dispose());
        _endings.Writer.Complete();
    }

    private int StartOne()
    {
        var start = new ProcessStartInfo(command[0], command[1..]) { RedirectStandardInput = true, RedirectStandardError = true };

        // A process that is killed would leave the runtime's debugging pipes in the temporary folder.
        start.Environment.TryAdd("DOTNET_EnableDiagnostics_IPC", "0");
        start.Environment.TryAdd("DOTNET_EnableDiagnostics_Debugger", "0");
        var process = Process.Start(start)!;
        _children.Add((process, WatchAsync(process)));
        return process.Id;
    }

    private async Task WatchAsync(Process process)
    {
        var lastOutput = "";
        process.ErrorDataReceived += (_, line) =>
        {
            if (line.Data?.StartsWith(Printed, StringComparison.Ordinal) == true)
            {
                log.Information("{Line:l}", line.Data[Printed.Length..]);
            }
            else if (line.Data is [var first, ..] && !char.IsWhiteSpace(first))
            {
                lastOutput = line.Data;
            }
        };
        process.BeginErrorReadLine();
        await process.WaitForExitAsync().ConfigureAwait(false);
        _endings.Writer.TryWrite(new ProcessEnded(process.Id, process.ExitCode, lastOutput));
    }
}
