using DbpCluster.Cli;
using DbpCluster.Cli.Commands;
using DbpCluster.Cli.Startup;
using DbpCluster.Cli.Terminal;
using DbpCluster.Emulation;

if (args is [PluginProcessEntry.Word, ..])
{
    PluginProcessEntry.Run();
    return 0;
}

OwnProcess.ApplySettings(args);
OwnProcess.LimitHeap();
var output = new GuardedWriter(Console.Out);
Console.SetOut(output);
Console.SetError(new GuardedWriter(Console.Error));

// Memory can run out on any thread, also on a library's. The runtime would then abort with a stack trace.
_ = MemoryShortage.Message;
AppDomain.CurrentDomain.UnhandledException += (_, unhandled) =>
{
    if (MemoryShortage.Of(unhandled.ExceptionObject as Exception) is { } message)
    {
        Console.Error.WriteLine(message);
        Environment.Exit((int)ExitStatus.Failed);
    }
};

using var signals = new StopSignals();
var context = new CommandContext(
    Console.Out, Console.Error, Folder: "", Environment.GetEnvironmentVariable, TimeProvider.System, OwnProcess.Command,
    signals.Stop);
var status = await CommandRunner.RunAsync(args, context with { IsTerminal = !Console.IsErrorRedirected });
if (status == ExitStatus.Done && output.Failure is { } failure)
{
    context.Tell($"Standard output cannot be written: {failure.GetBaseException().Message}.");
    status = ExitStatus.Failed;
}

return (int)status;
