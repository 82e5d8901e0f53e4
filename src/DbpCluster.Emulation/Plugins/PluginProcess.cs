using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;

namespace DbpCluster.Emulation.Plugins;

/// <summary>How a plug-in's process is started.</summary>
/// <param name="Command">The program and its environment.</param>
/// <param name="Preamble">What it reads from its standard input before it greets.</param>
internal sealed record PluginStart(ProcessStartInfo Command, ReadOnlyMemory<byte> Preamble = default);

/// <summary>A child process that runs a plug-in. Whatever the plug-in does, this process goes on.</summary>
/// <remarks>The child exits when its standard input closes, which happens even if this process is killed.</remarks>
internal sealed class PluginProcess : IPluginProcess
{
    private const int TicksPerSecond = 4;
    private const int SigQuit = 3;

    private readonly Process _process;
    private readonly PluginOutput _output;
    private readonly Thread _listener;
    private readonly Timer _watchdog;
    private readonly Lock _lock = new();
    private volatile Wait? _wait;
    private volatile bool _isDisposed;
    private volatile string? _failure;

    /// <exception cref="System.ComponentModel.Win32Exception">The system would not start it.</exception>
    public PluginProcess(PluginStart how, Action<string> print)
    {
        var start = how.Command;
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        start.StandardErrorEncoding = Encoding.UTF8;
        _process = Process.Start(start)!;
        Pipe = new(
            new BufferedStream(_process.StandardInput.BaseStream, PluginPipe.BufferBytes),
            new BufferedStream(_process.StandardOutput.BaseStream, PluginPipe.BufferBytes), how.Preamble);
        _output = new PluginOutput(print);
        _listener = new Thread(() => _output.ReadAll(_process.StandardError)) { IsBackground = true, Name = "plug-in output" };
        _listener.Start();
        _watchdog = new Timer(_ => Watch(), null, 0, 1000 / TicksPerSecond);
    }

    public PluginPipe Pipe { get; }

    public bool HasFailed => _failure is not null;

    public PipeMessage Call(PipeMessage request, double waitSeconds, string caller = "")
    {
        lock (_lock)
        {
            var wait = _wait = new Wait(waitSeconds);
            try
            {
                if (_failure is null)
                {
                    var answer = Pipe.Exchange(request);
                    _output.Answered();
                    return answer.Kind == PipeMessage.Error ? answer with { Text = caller + answer.Text } : answer;
                }
            }
            catch (Exception error) when (error is IOException or InvalidDataException or ObjectDisposedException)
            {
                _failure = caller + (error is InvalidDataException ? error.Message : DescribeFailure(wait));
                Stop();
            }
            finally
            {
                _wait = null;
            }

            return _isDisposed ? throw new OperationCanceledException() : new PipeMessage(PipeMessage.Error) { Text = _failure };
        }
    }

    /// <summary>Ends the process, and with it any call. It may be called more than once.</summary>
    public void Dispose()
    {
        _isDisposed = true;
        _watchdog.Dispose();
        Stop();
        _process.WaitForExit();
        _listener.Join(TimeSpan.FromSeconds(1));
    }

    [DllImport("libc", EntryPoint = "kill")]
    private static extern int Signal(int process, int signal);

    // Ticks are counted, not seconds, so that a run that was frozen does not blame the plug-in for it.
    private void Watch()
    {
        var wait = _wait;
        if (_process.HasExited || (wait is not null && wait.Tick() > TicksPerSecond / 2))
        {
            Stop();
        }
        else if (wait is { IsOver: true, WasAsked: false } && !OperatingSystem.IsWindows())
        {
            // Python prints its stack on this signal.
            wait.WasAsked = true;
            _ = Signal(_process.Id, SigQuit);
        }
    }

    // Closing the pipe also ends whatever processes the plug-in has started, which may hold the other pipes open.
    private void Stop()
    {
        _process.Kill();
        _process.StandardInput.BaseStream.Dispose();
    }

    private string DescribeFailure(Wait wait)
    {
        var hasExited = _process.WaitForExit(TimeSpan.FromSeconds(2));
        Stop();
        _listener.Join(TimeSpan.FromSeconds(2));
        var cause = wait.IsOver ? $"it did not return within {wait.Seconds} s. If it needs longer, raise wait_seconds."
            : !hasExited ? "it has closed its pipe to dbp."
            : _process.ExitCode is > 128 and < 160 and var status ? $"its process was ended by signal {status - 128}."
            : $"its process exited with status {_process.ExitCode}.";
        return cause + _output.LastOutput;
    }

    private sealed class Wait(double seconds)
    {
        private long _ticks;

        public double Seconds => seconds;

        // The first tick can come at once.
        public bool IsOver => _ticks - 1 >= seconds * TicksPerSecond;

        public bool WasAsked { get; set; }

        /// <summary>Returns by how many ticks the wait is over.</summary>
        public double Tick() => Interlocked.Increment(ref _ticks) - 1 - (seconds * TicksPerSecond);
    }
}
