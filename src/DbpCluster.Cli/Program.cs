using System.CommandLine;
using DbpCluster.Cli;
using DbpCluster.Cli.Commands;

OwnProcess.UseWidestVectors(args);
var root = new RootCommand("DbpCluster emulates decentralized baseband processing for massive MIMO. Start with: dbp run");
foreach (var type in typeof(DbpCommand).Assembly.GetTypes().Where(type => type.IsSubclassOf(typeof(DbpCommand)) && !type.IsAbstract))
{
    root.Add((DbpCommand)Activator.CreateInstance(type)!);
}

return await CommandRunner.RunAsync(root, args);
