using System.Net;
using System.Net.Sockets;
using System.Text;
using DbpCluster.Phy;
using Prometheus;

namespace DbpCluster.Reporting.Metrics;

/// <summary>Answers <c>GET /metrics</c> on one address.</summary>
/// <remarks>
/// prometheus-net's own server listens on one address only if requests name it in the same way: on 127.0.0.1, it answers a
/// request for localhost with 404. It also cannot take port 0.
/// </remarks>
internal sealed class ScrapeServer : IDisposable
{
    private const int Workers = 8;
    private const int LongestRequest = 16_384;
    private static readonly TimeSpan RequestTimeout = TimeSpan.FromSeconds(5);

    private readonly TcpListener _listener;
    private readonly CollectorRegistry _registry;
    private volatile bool _closed;

    /// <exception cref="BadInputException">The address is not this machine's, or the port is in use.</exception>
    public ScrapeServer(string host, int port, CollectorRegistry registry)
    {
        (_listener, _registry) = (Listen(host, port), registry);
        Port = ((IPEndPoint)_listener.LocalEndpoint).Port;
        for (var worker = 0; worker < Workers; worker++)
        {
            _ = Task.Run(ServeAsync);
        }
    }

    public int Port { get; }

    public void Dispose()
    {
        _closed = true;
        _listener.Dispose();
    }

    private static TcpListener Listen(string host, int port)
    {
        TcpListener? listener = null;
        try
        {
            var address = IPAddress.TryParse(host, out var literal) ? literal
                : Dns.GetHostAddresses(host).MinBy(found => found.AddressFamily)
                    ?? throw new SocketException((int)SocketError.HostNotFound);
            listener = new TcpListener(address, port);
            listener.Start();
            return listener;
        }
        catch (Exception error) when (error is SocketException or ArgumentException)
        {
            listener?.Dispose();
            throw new BadInputException($"--metrics {host}:{port}: " + (error as SocketException)?.SocketErrorCode switch
            {
                SocketError.AddressAlreadyInUse => $"port {port} is in use. Choose another port.",
                SocketError.AccessDenied => $"this user may not listen on port {port}. Choose a port from 1024 on.",
                _ => "that is not an address and port of this machine. Use 127.0.0.1:9464, or 0.0.0.0:9464 for every interface.",
            }, error);
        }
    }

    /// <summary>The words of the request's first line, once its header has come in full.</summary>
    private static async Task<string[]> ReadRequestAsync(NetworkStream stream, CancellationToken timeout)
    {
        var request = new byte[LongestRequest];
        for (int filled = 0, count;
            filled < request.Length && (count = await stream.ReadAsync(request.AsMemory(filled), timeout)) > 0;)
        {
            filled += count;
            if (request.AsSpan().IndexOf("\n\r\n"u8) >= 0 || request.AsSpan().IndexOf("\n\n"u8) >= 0)
            {
                return Encoding.ASCII.GetString(request, 0, Array.IndexOf(request, (byte)'\n')).Split(' ');
            }
        }

        return [];
    }

    private async Task ServeAsync()
    {
        while (!_closed)
        {
            try
            {
                using var client = await _listener.AcceptTcpClientAsync();
                using var timeout = new CancellationTokenSource(RequestTimeout);
                await AnswerAsync(client.GetStream(), timeout.Token);
            }
            catch (Exception error)
                when (error is IOException or SocketException or OperationCanceledException or InvalidOperationException)
            {
                // A scraper that stalls or hangs up loses only its own answer. The pause keeps a failing listener from spinning.
                await Task.Delay(50);
            }
        }
    }

    private async Task AnswerAsync(NetworkStream stream, CancellationToken timeout)
    {
        var request = await ReadRequestAsync(stream, timeout);
        var status = request is not ["GET" or "HEAD", var target, _] ? "400 Bad Request"
            : target.Split('?')[0].TrimEnd('/') is "" or "/metrics" ? "200 OK"
            : "404 Not Found";
        using var body = new MemoryStream();
        if (status == "200 OK")
        {
            await _registry.CollectAndExportAsTextAsync(body, timeout);
        }

        var header = $"HTTP/1.1 {status}\r\nContent-Type: {PrometheusConstants.TextContentTypeWithVersionAndEncoding}\r\n"
            + $"Content-Length: {body.Length}\r\nConnection: close\r\n\r\n";
        await stream.WriteAsync(Encoding.ASCII.GetBytes(header), timeout);
        await stream.WriteAsync(request is ["HEAD", ..] ? [] : body.ToArray(), timeout);
    }
}
