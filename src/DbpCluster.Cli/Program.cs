using DbpCluster.Cli;
using DbpCluster.Cli.Commands;

OwnProcess.ApplySettings(args);
return await CommandRunner.RunAsync(DbpCommand.Root(), args);
