using System.CommandLine;
using DbpCluster.Cli.Terminal;
using DbpCluster.Nodes.Launching;
using DbpCluster.Nodes.Transport;

namespace DbpCluster.Cli.Options;

/// <summary>The options of a node that the user starts: where it listens, and which peers it accepts.</summary>
internal sealed class NodeOptions(Command command, int defaultPort)
{
    private readonly Option<string> _listen = command.AddText(
        "--listen", "HOST:PORT", "The address to listen on, with a port or a range such as 4054-4070. Default: loopback, "
            + (defaultPort == 0 ? "any free port" : $"port {defaultPort}"));

    private readonly Option<string> _advertise = command.AddText(
        "--advertise", "HOST[:PORT]", "The address at which the other nodes reach this one. Default: that of --listen");

    private readonly Option<string> _tls =
        command.AddText("--tls", "DIR", "Use mutual TLS, with the folder that 'dbp certs' made");

    private readonly Option<bool> _trusted = command.AddFlag("--trusted-network", "Allow other machines to connect without TLS");

    private readonly Option<string> _health = command.AddText(
        "--health-file", "FILE", "Touch this file every second while the node works, for a container's health check");

    private readonly Option<bool> _service = command.AddFlag(
        "--service", "Exit with status 0 when asked to stop, so that a service manager does not see a failure");

    public NodeNetwork Network(ParseResult arguments, CommandContext context)
    {
        var network = new NodeNetwork(
            Endpoint.Parse(_listen.Name, arguments.GetValue(_listen) ?? Endpoint.Loopback, defaultPort, allowRange: true),
            arguments.GetValue(_advertise) is { Length: > 0 } advertise ? Endpoint.Parse(_advertise.Name, advertise) : null,
            arguments.GetValue(_tls) is { } folder ? ClusterCertificates.Load(context.PathOf(folder)) : null,
            arguments.GetValue(_trusted));
        _ = network.FreePorts().First();
        context.TellEach(network.Caution is { } caution ? [caution] : []);
        return network;
    }

    public bool IsService(ParseResult arguments) => arguments.GetValue(_service);

    public Action? Alive(ParseResult arguments, CommandContext context) =>
        arguments.GetValue(_health) is { } path ? new HealthFile(context.PathOf(path)).Touch : null;
}
