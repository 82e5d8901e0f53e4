using DbpCluster.Cli;
using DbpCluster.Cli.Commands;

OwnProcess.ApplySettings(args);
OwnProcess.LimitHeap();
return await CommandRunner.RunAsync(DbpCommand.Root(), args);
