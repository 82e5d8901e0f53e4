using DbpCluster.Cli.Terminal;
using DbpCluster.Testing;

namespace DbpCluster.Cli.Tests;

/// <summary>A command in the tests' own process, with its own console, working folder and clock.</summary>
internal sealed class InProcessDbp : Dbp
{
    private readonly CancellationTokenSource _stop = new();
    private readonly Transcript _errors;

    public InProcessDbp(string folder, params string[] arguments)
    {
        (var output, _errors) = (new Transcript(folder), new Transcript(folder));
        var context = new CommandContext(
            output, _errors, folder, Environment.GetEnvironmentVariable, Clock, Program, _stop.Token);
        End = Task.Run(async () => new Finished((int)await CommandRunner.RunAsync(arguments, context), output.Text, Errors));
    }

    public TimerClock Clock { get; } = new();

    public override string Errors => _errors.Text;

    protected override Task<Finished> End { get; }

    /// <summary>Does what Ctrl-C does.</summary>
    public void Interrupt() => _stop.Cancel();

    public override void Dispose()
    {
        Interrupt();
        Task.WaitAny([End], HangTimeout);
        _stop.Dispose();
    }
}
