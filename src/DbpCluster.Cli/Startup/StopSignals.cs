using System.Runtime.InteropServices;

namespace DbpCluster.Cli.Startup;

/// <summary>
/// Turns Ctrl-C, SIGTERM and SIGHUP into a request to stop. Asking again a while later ends the process as usual.
/// </summary>
internal sealed class StopSignals : IDisposable
{
    // One request can arrive twice: a signal to a process group reaches dbp directly, and again through `dotnet run`.
    private const long SameRequestMilliseconds = 2000;

    private readonly CancellationTokenSource _stop = new();
    private readonly PosixSignalRegistration[] _registrations;
    private long _firstAt;

    public StopSignals() => _registrations = Array.ConvertAll(
        [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP], signal => PosixSignalRegistration.Create(signal, Handle));

    public CancellationToken Stop => _stop.Token;

    // The source is left to the collector, since a handler may be running.
    public void Dispose() => Array.ForEach(_registrations, registration => registration.Dispose());

    private void Handle(PosixSignalContext context)
    {
        var now = Environment.TickCount64;
        var first = Interlocked.CompareExchange(ref _firstAt, now, 0);
        context.Cancel = first == 0 || now - first < SameRequestMilliseconds || context.Signal == PosixSignal.SIGHUP;
        _stop.Cancel();
    }
}
