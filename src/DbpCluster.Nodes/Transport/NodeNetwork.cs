using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using DbpCluster.Phy;

namespace DbpCluster.Nodes.Transport;

/// <summary>Where a node listens, what it tells the others, and whom it lets in.</summary>
internal sealed class NodeNetwork
{
    private readonly Endpoint _listen;
    private readonly Endpoint? _advertise;

    /// <exception cref="BadInputException">The address is not this machine's, or it is open to others and unguarded.</exception>
    public NodeNetwork(Endpoint listen, Endpoint? advertise = null, ClusterCertificates? tls = null, bool trusted = false)
    {
        (_listen, _advertise, Tls) = (listen, advertise, tls);
        Address = listen.Resolve()
            ?? throw new BadInputException($"--listen {listen}: the name '{listen.Host}' has no IPv4 address here.");
        if (!IPAddress.IsLoopback(Address) && tls is null && !trusted)
        {
            throw new BadInputException(
                $"--listen {listen} would let anyone who reaches this machine join the run. Add --tls DIR with the certificates "
                + "of 'dbp certs DIR', or --trusted-network if only your own machines can reach it.");
        }

        if (advertise?.Host == $"{IPAddress.Any}")
        {
            throw new BadInputException(
                $"--advertise {advertise.Host} is no address to connect to. Give this machine's name or address.");
        }
    }

    public IPAddress Address { get; }

    public ClusterCertificates? Tls { get; }

    /// <summary>The port to tell the others, or 0 for the one listened on.</summary>
    public int AdvertisedPort => _advertise?.Port ?? 0;

    /// <summary>The ports to try in turn, each free a moment ago.</summary>
    /// <exception cref="BadInputException">There is no other.</exception>
    public IEnumerable<int> FreePorts()
    {
        foreach (var port in Enumerable.Range(_listen.Port, Math.Max(_listen.LastPort - _listen.Port, 0) + 1).Where(IsFree))
        {
            yield return port;
        }

        throw new BadInputException(_listen.LastPort > _listen.Port
            ? $"Every port of {_listen} is in use. Give --listen a wider range."
            : $"Port {_listen.Port} on {_listen.Host} is in use. Stop what holds it, or give --listen another port.");
    }

    /// <summary>A warning if the name listened on is this machine's own, but stands for loopback here.</summary>
    public string? Caution => IsNameOfLoopback(_listen, Address)
        ? $"--listen {_listen}: here that name is {Address}, which no other machine can reach. "
            + $"For them, give --listen 0.0.0.0 and --advertise {_listen.Host}."
        : null;

    /// <summary>The host to tell the others.</summary>
    public string AdvertisedHost() => Chosen ?? MainAddress().ToString();

    /// <summary>The same for a node that joins fusion. On all interfaces, it is the one that leads there.</summary>
    /// <remarks>
    /// Debian gives a host's own name a loopback address. The other hosts reach fusion by that name, and so this node.
    /// </remarks>
    public string AdvertisedHost(Endpoint fusion, IPAddress fusionAddress) =>
        Chosen ?? (IsNameOfLoopback(fusion, fusionAddress) ? fusion.Host : RouteTo(fusionAddress)?.ToString())
            ?? AdvertisedHost();

    private string? Chosen => _advertise?.Host ?? (Address.Equals(IPAddress.Any) ? null : _listen.Host);

    private static bool IsNameOfLoopback(Endpoint place, IPAddress address) =>
        IPAddress.IsLoopback(address) && place.Host != "localhost" && !IPAddress.TryParse(place.Host, out _);

    // Connecting a datagram socket only consults the routing table.
    private static IPAddress? RouteTo(IPAddress peer)
    {
        using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
        try
        {
            socket.Connect(peer, Endpoint.FusionPort);
            return (socket.LocalEndPoint as IPEndPoint)?.Address;
        }
        catch (SocketException)
        {
            return null;
        }
    }

    private static IPAddress MainAddress() => NetworkInterface.GetAllNetworkInterfaces()
        .Where(card => card.OperationalStatus != OperationalStatus.Down).Select(card => card.GetIPProperties())
        .OrderByDescending(card => card.GatewayAddresses.Count > 0)
        .SelectMany(card => card.UnicastAddresses).Select(entry => entry.Address)
        .FirstOrDefault(
            address => address.AddressFamily == AddressFamily.InterNetwork && !IPAddress.IsLoopback(address), IPAddress.Loopback);

    private bool IsFree(int port)
    {
        using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            socket.Bind(new IPEndPoint(Address, port));
            return true;
        }
        catch (SocketException error) when (error.SocketErrorCode != SocketError.AddressAlreadyInUse)
        {
            throw new BadInputException(
                $"--listen {_listen}: {error.Message}. Give one of this machine's own addresses, or 0.0.0.0, and a port above 1023.",
                error);
        }
        catch (SocketException)
        {
            return false;
        }
    }
}
