using System.CommandLine;
using DbpCluster.Emulation;
using DbpCluster.Nodes.Transport;

namespace DbpCluster.Cli.Commands;

internal sealed class CertsCommand : DbpCommand
{
    private readonly Argument<string> _folder;
    private readonly Option<bool> _force;

    public CertsCommand()
        : base("certs", "Make the certificates for a cluster that spans machines", "dbp certs certs")
    {
        _folder = Take(new Argument<string>("DIR") { Description = "The folder to make them in" });
        _force = Take(new Option<bool>("--force") { Description = "Replace the certificates in DIR" });
    }

    public override Task<ExitStatus> RunAsync(ParseResult arguments, CancellationToken stop)
    {
        var folder = arguments.GetRequiredValue(_folder);
        ClusterCertificates.Create(folder, arguments.GetValue(_force));
        Console.WriteLine(PlainText.Line($"Made ca.crt, node.crt and node.key in {folder}."));
        Console.WriteLine("Copy that folder to every machine of the cluster and to no other, and name it with --tls.");
        return Task.FromResult(ExitStatus.Done);
    }
}
