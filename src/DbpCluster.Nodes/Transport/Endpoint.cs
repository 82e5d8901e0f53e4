using System.Globalization;
using System.Net;
using System.Net.Sockets;
using DbpCluster.Phy;

namespace DbpCluster.Nodes.Transport;

/// <summary>HOST, HOST:PORT or HOST:FIRST-LAST, as an option gave it. Port 0 is any free one.</summary>
internal sealed record Endpoint(string Host, int Port = 0, int LastPort = 0)
{
    public const int FusionPort = 4053;
    public const string Loopback = "127.0.0.1";

    public static Endpoint Parse(string option, string text, int defaultPort = 0, bool allowRange = false)
    {
        var colon = text.LastIndexOf(':');
        var (host, ports) = colon > text.LastIndexOf(']')
            ? (text[..colon], text[(colon + 1)..].Split('-'))
            : (text, [$"{defaultPort}"]);
        if (Uri.CheckHostName(host) is not (UriHostNameType.Dns or UriHostNameType.IPv4) || host.All(char.IsAsciiDigit))
        {
            throw new BadInputException(
                $"{option} {text}: '{host}' is not a host name or an IPv4 address. Write HOST:PORT, as {Loopback}:{FusionPort}.");
        }

        int[] numbers = [.. ports.Select(port =>
            ushort.TryParse(port, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : -1)];
        return numbers[0] < 0 || numbers[^1] < numbers[0] || numbers.Length > (allowRange ? 2 : 1)
            ? throw new BadInputException(
                $"{option} {text}: the port must be a number up to 65535"
                + (allowRange ? ", or a rising range such as 4054-4070." : "."))
            : new Endpoint(host.ToLowerInvariant(), numbers[0], numbers[^1]);
    }

    /// <summary>The host's IPv4 address, or null while its name does not resolve.</summary>
    public IPAddress? Resolve()
    {
        try
        {
            return IPAddress.TryParse(Host, out var address)
                ? address
                : Dns.GetHostAddresses(Host, AddressFamily.InterNetwork).FirstOrDefault();
        }
        catch (SocketException)
        {
            return null;
        }
    }

    public override string ToString() => LastPort > Port ? $"{Host}:{Port}-{LastPort}" : $"{Host}:{Port}";
}
