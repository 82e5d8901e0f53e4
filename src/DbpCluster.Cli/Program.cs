using DbpCluster.Cli;
using DbpCluster.Cli.Commands;

OwnProcess.UseWidestVectors(args);
return await CommandRunner.RunAsync(DbpCommand.Root(), args);
