using System.CommandLine;
using DbpCluster.Cli.Options;
using DbpCluster.Cli.Terminal;
using DbpCluster.Nodes.Transport;

namespace DbpCluster.Cli.Commands;

internal sealed class CertsCommand : DbpCommand
{
    private readonly Argument<string> _folder;
    private readonly Option<bool> _force;

    public CertsCommand()
        : base("certs", "Make the certificates for a cluster on several machines", "dbp certs certs")
    {
        _folder = this.AddArgument<string>("DIR", "The folder to write them to");
        _force = this.AddFlag("--force", "Replace the certificates in DIR");
    }

    public override Task<ExitStatus> RunAsync(ParseResult arguments, CommandContext context)
    {
        var folder = context.PathOf(arguments.GetRequiredValue(_folder));
        ClusterCertificates.Create(folder, arguments.GetValue(_force));
        context.Print($"Made ca.crt, node.crt and node.key in {folder}.");
        context.Print("Copy that folder to every machine of the cluster, and only to those. Pass it to each node with --tls.");
        return Task.FromResult(ExitStatus.Done);
    }
}
