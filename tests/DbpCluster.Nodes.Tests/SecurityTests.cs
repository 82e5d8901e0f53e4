using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using Akka.Actor;
using Akka.Cluster;
using DbpCluster.Emulation;
using DbpCluster.Nodes.Launching;
using DbpCluster.Nodes.Protocol;
using DbpCluster.Nodes.Transport;
using DbpCluster.Phy;
using DbpCluster.Testing;
using Serilog.Core;

namespace DbpCluster.Nodes.Tests;

/// <summary>Each guard, tried on a cluster of the test's own, which must then finish its run.</summary>
public sealed class SecurityTests : IDisposable
{
    private const string Scenario = "{antennas: 8, users: 2, clusters: 1, snr_db: 0, stop: {min_frames: 3, max_frames: 3}}";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_node_with_another_clusters_certificate_is_refused_and_logged()
    {
        await using var cluster = new TestCluster(Scenario, Certificates("ours"));
        using var leave = new CancellationTokenSource();

        // It trusts our authority, so that it is fusion that has to refuse.
        var ours = X509Certificate2.CreateFromPem(File.ReadAllText(_folder.PathOf("ours", "ca.crt")));
        _ = cluster.AddNode(new ClusterCertificates(ours, Certificates("theirs").Node), waitSeconds: 120, leave.Token);

        await RefusedAndGoesOn(cluster, "the TLS handshake failed");
    }

    [Fact]
    public async Task A_peer_with_no_certificate_is_refused_and_logged()
    {
        var certificates = Certificates("ours");
        await using var cluster = new TestCluster(Scenario, certificates);
        using var client = new TcpClient();
        await client.ConnectAsync(IPAddress.Loopback, cluster.Endpoint.Port);
        await using var tls = new SslStream(client.GetStream(), false, (_, server, _, _) => certificates.Node.Equals(server));

        await Record.ExceptionAsync(() => tls.AuthenticateAsClientAsync("localhost"));

        await RefusedAndGoesOn(cluster, "the TLS handshake failed");
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Random_bytes_are_refused_and_logged(bool tls)
    {
        await using var cluster = new TestCluster(Scenario, tls ? Certificates("ours") : null);
        var bytes = new byte[4096];
        new Random(5).NextBytes(bytes);
        using var client = new TcpClient();
        await client.ConnectAsync(IPAddress.Loopback, cluster.Endpoint.Port);

        await client.GetStream().WriteAsync(bytes);

        await RefusedAndGoesOn(cluster, $"127.0.0.1:{((IPEndPoint)client.Client.LocalEndPoint!).Port}");
    }

    [Theory]
    [InlineData("hyperion")]
    [InlineData("json")]
    public async Task A_message_of_an_unlisted_type_is_refused_on_a_real_connection(string serializer)
    {
        await using var cluster = new TestCluster(Scenario);
        var stranger = ActorSystem.Create(NodeSystem.Name, $$"""
            akka.loglevel = OFF
            akka.stdout-loglevel = OFF
            akka.actor.provider = remote
            akka.remote.dot-netty.tcp { hostname = "127.0.0.1", port = 0 }
            akka.actor.serializers.hyperion = "Akka.Serialization.HyperionSerializer, Akka.Serialization.Hyperion"
            akka.actor.serialization-bindings { "System.Object" = {{serializer}} }
            """);

        // It is an IMessage, so only the list of types stands in its way.
        stranger.ActorAt(cluster.Address, MemberRoles.Fusion).Tell(new Unlisted(1));

        await RefusedAndGoesOn(cluster, "its type is not one of the protocol's");
        await stranger.StopAsync();
    }

    // A member that is downed may stop before it has learnt why.
    [Fact]
    public async Task A_node_of_another_protocol_version_is_refused_by_name_and_not_downed_while_it_answers()
    {
        await using var cluster = new TestCluster(Scenario);
        var other = await RefusedMember(cluster);

        await RefusedAndGoesOn(cluster, MemberRoles.Version);

        Assert.NotEqual(MemberStatus.Down, other.SelfMember.Status);
        Assert.False(other.IsTerminated);
        await other.System.StopAsync();
    }

    // As long as an unreachable member is not downed, no restarted node can join at its old address.
    [Fact]
    public async Task A_refused_node_is_removed_once_it_has_gone()
    {
        await using var cluster = new TestCluster(Scenario);
        var other = await RefusedMember(cluster);
        await cluster.Fusion.Until(() => cluster.Membership.State.Members.Count == 2, "two members");

        await other.System.StopAsync();

        await cluster.Fusion.Until(() => cluster.Membership.State.Members.Count == 1, "fusion alone");
    }

    [Fact]
    public async Task An_antenna_node_refuses_a_fusion_of_another_protocol_version_by_name()
    {
        var network = new NodeNetwork(new Endpoint(Endpoint.Loopback));
        var other = NodeSystem.StartMember(network, [MemberRoles.Fusion, "protocol-99"], Logger.None);
        var address = Cluster.Get(other).SelfAddress;
        Cluster.Get(other).Join(address);

        var error = await Assert.ThrowsAsync<RunFailedException>(
            () => AntennaNode.RunAsync(
                new Endpoint(Endpoint.Loopback, address.Port!.Value), network, new RunSettings(1), new(WaitSeconds: 120),
                default));

        Assert.Contains($"speaks protocol-99, and this node {MemberRoles.Version}", error.Message);
        await other.StopAsync();
    }

    [Fact]
    public async Task Every_message_and_parcel_is_listed_and_goes_through_hyperion()
    {
        var protocol = typeof(IMessage).Assembly.GetTypes()
            .Where(type => type.IsClass && (type.IsAssignableTo(typeof(IMessage)) || type.IsAssignableTo(typeof(IChunkedMessage))))
            .ToHashSet();
        var system = NodeSystem.StartMember(new NodeNetwork(new Endpoint(Endpoint.Loopback)), [MemberRoles.Fusion], Logger.None);

        // This one holds objects of the process, so no peer must be able to send it.
        Assert.True(protocol.Remove(typeof(SharePoint)));
        Assert.Equal(
            protocol,
            ProtocolSerializer.Types.Where(type => type.IsClass).Select(type => type == typeof(PacketHead) ? typeof(Packet) : type).ToHashSet());
        Assert.All(
            protocol.Where(type => type.IsAssignableTo(typeof(IMessage))),
            type => Assert.IsType<Akka.Serialization.HyperionSerializer>(
                system.Serialization.FindSerializerForType(type), exactMatch: false));
        await system.StopAsync();
    }

    [Theory]
    [InlineData(Attachments.FewestBytes - 1, true)]
    [InlineData(Attachments.FewestBytes, false)]
    public async Task A_links_large_data_is_an_attachment_that_one_message_alone_can_claim(int length, bool isInMessage)
    {
        var system = NodeSystem.StartLocal(Logger.None);
        var serializer = new ProtocolSerializer((Akka.Actor.ExtendedActorSystem)system);
        var session = new RoleAssignment(1, 0, 1, "", []).SessionOf(new(0, Cluster: 700, -1, ""), isUp: true, isAir: true);
        var data = new Random(1).GetItems<byte>([1, 2, 3], length);

        var bytes = serializer.ToBinary(new Packet(session, 0, false, new SlicePayload(1, 0, 0, 0), true, data));

        Assert.Equal(isInMessage, bytes.Length > length);
        Assert.Equal(new LinkMark(700, IsAir: true), LinkMark.Read(bytes)!.Value with { Ticket = null });
        Assert.Equal(data, ((Packet)serializer.FromBinary(bytes, typeof(Packet))).Data.ToArray());
        Assert.Equal(isInMessage, Record.Exception(() => serializer.FromBinary(bytes, typeof(Packet))) is null);
        await system.StopAsync();
    }

    [Fact]
    public void Listening_beyond_loopback_needs_tls_or_a_trusted_network()
    {
        var everywhere = new Endpoint("0.0.0.0", 4053);

        Assert.Contains("--trusted-network", Assert.Throws<BadInputException>(() => new NodeNetwork(everywhere)).Message);
        Assert.Equal(IPAddress.Any, new NodeNetwork(everywhere, trusted: true).Address);
        Assert.Equal(IPAddress.Any, new NodeNetwork(everywhere, tls: Certificates("ours")).Address);
    }

    [Fact]
    public void Certificates_are_not_overwritten_and_a_mixed_or_missing_folder_is_refused()
    {
        Certificates("ours");
        Certificates("theirs");
        File.Copy(_folder.PathOf("theirs", "ca.crt"), _folder.PathOf("ours", "ca.crt"), overwrite: true);

        Assert.Contains("--force", Assert.Throws<BadInputException>(() => Certificates("ours")).Message);
        Assert.Contains(
            "did not issue it", Assert.Throws<BadInputException>(() => ClusterCertificates.Load(_folder.PathOf("ours"))).Message);
        Assert.Contains(
            "dbp certs", Assert.Throws<BadInputException>(() => ClusterCertificates.Load(_folder.PathOf("none"))).Message);
        Assert.True(OperatingSystem.IsWindows()
            || File.GetUnixFileMode(_folder.PathOf("ours", "node.key")) == (UnixFileMode.UserRead | UnixFileMode.UserWrite));
    }

    private static async Task<Cluster> RefusedMember(TestCluster cluster)
    {
        var other = Cluster.Get(NodeSystem.StartMember(
            new NodeNetwork(new Endpoint(Endpoint.Loopback)), [MemberRoles.Antenna, "protocol-99"], Logger.None));
        other.Join(cluster.Address);
        await cluster.Fusion.Says($"Refused {WireCounters.NameOf(other.SelfAddress)}: it speaks protocol-99");
        return other;
    }

    private static async Task RefusedAndGoesOn(TestCluster cluster, string words)
    {
        await cluster.Fusion.Until(
            () => cluster.Fusion.Lines.Any(line => line.StartsWith("Refused", StringComparison.Ordinal) && line.Contains(words)),
            words);
        Assert.Empty(cluster.Fusion.Nodes);
        Assert.Equal(3, (await cluster.Finish(moreNodes: 1)).Single().Counts.Frames);
    }

    private ClusterCertificates Certificates(string name)
    {
        ClusterCertificates.Create(_folder.PathOf(name), force: false);
        return ClusterCertificates.Load(_folder.PathOf(name));
    }

    public sealed record Unlisted(int Session) : IMessage;
}
