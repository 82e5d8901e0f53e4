using System.CommandLine;
using DbpCluster.Emulation;
using DbpCluster.Nodes;
using DbpCluster.Nodes.Transport;

namespace DbpCluster.Cli.Commands;

/// <summary>The options of a node that is started by hand: where it listens, and whom it lets in.</summary>
internal sealed class NodeOptions
{
    private readonly int _defaultPort;
    private readonly Option<string?> _listen;
    private readonly Option<string?> _advertise = new("--advertise")
    {
        Description = "The address at which the other nodes reach this one. Default: the one listened on",
        HelpName = "HOST[:PORT]",
    };

    private readonly Option<string?> _tls =
        new("--tls") { Description = "Use mutual TLS, with the folder that 'dbp certs' made", HelpName = "DIR" };
    private readonly Option<bool> _trusted = new("--trusted-network") { Description = "Listen beyond loopback without TLS" };
    private readonly Option<string?> _health = new("--health-file")
    {
        Description = "Touch this file every second while the node works, for a container's health check",
        HelpName = "FILE",
    };

    private readonly Option<bool> _service = new("--service")
    {
        Description = "Exit with status 0 when told to stop, so that a service manager does not take that for a failure",
    };

    public NodeOptions(Command command, int defaultPort)
    {
        _defaultPort = defaultPort;
        _listen = new Option<string?>("--listen")
        {
            Description = "The address to listen on, with a port or a range such as 4054-4070. Default: loopback, "
                + (defaultPort == 0 ? "any free port" : $"port {defaultPort}"),
            HelpName = "HOST:PORT",
        };
        foreach (var option in new Option[] { _listen, _advertise, _tls, _trusted, _health, _service })
        {
            command.Add(option);
        }
    }

    public NodeNetwork Network(ParseResult arguments)
    {
        var network = new NodeNetwork(
            Endpoint.Parse(_listen.Name, arguments.GetValue(_listen) ?? Endpoint.Loopback, _defaultPort, allowRange: true),
            arguments.GetValue(_advertise) is { Length: > 0 } advertise ? Endpoint.Parse(_advertise.Name, advertise) : null,
            arguments.GetValue(_tls) is { } folder ? ClusterCertificates.Load(folder) : null,
            arguments.GetValue(_trusted));
        _ = network.FreePorts().First();
        if (network.Caution is { } caution)
        {
            Console.Error.WriteLine(PlainText.Line(caution));
        }

        return network;
    }

    public ExitStatus StatusWhenStopped(ParseResult arguments) =>
        arguments.GetValue(_service) ? ExitStatus.Done : ExitStatus.Interrupted;

    public Action? Alive(ParseResult arguments) => arguments.GetValue(_health) is { } path ? new HealthFile(path).Touch : null;
}
