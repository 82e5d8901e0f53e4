using DbpCluster.Cli;
using DbpCluster.Cli.Commands;

if (args is [PluginProcessEntry.Word, ..])
{
    PluginProcessEntry.Run();
    return 0;
}

OwnProcess.ApplySettings(args);
OwnProcess.LimitHeap();
return await CommandRunner.RunAsync(DbpCommand.Root(), args);
