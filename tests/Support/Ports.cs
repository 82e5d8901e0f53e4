using System.Net;
using System.Net.Sockets;

namespace DbpCluster.Testing;

internal static class Ports
{
    /// <summary>A port of the loopback address that is free now, for a server that cannot choose one itself.</summary>
    public static int Free()
    {
        using var probe = new TcpListener(IPAddress.Loopback, 0);
        probe.Start();
        return ((IPEndPoint)probe.LocalEndpoint).Port;
    }
}
