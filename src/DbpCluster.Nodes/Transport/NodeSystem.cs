using Akka;
using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Configuration;
using Akka.Remote;
using Akka.Remote.Transport.DotNetty;
using DbpCluster.Nodes.Protocol;
using Serilog;

namespace DbpCluster.Nodes.Transport;

/// <summary>Makes a process's actor system: alone for <c>local</c> mode, or as a member of the cluster.</summary>
internal static class NodeSystem
{
    public const string Name = "dbp";
    public const string NodeActorName = "node";

    /// <summary>Akka's limit on a message fits our largest packet. A buffer size of 0 lets the operating system choose.</summary>
    public static readonly string Buffering =
        $"maximum-frame-size = {Link.LargestPacket + 8000}b, send-buffer-size = 0b, receive-buffer-size = 0b";

    // A space after the comma in a type's name hangs Akka's start-up.
    private static readonly string Refusing = $"\"{NameOf<RefusingSerializer>()}\"";

    private static readonly string Common = $$"""
        akka {
          loggers = ["{{NameOf<AkkaLog>()}}"]
          loglevel = WARNING
          stdout-loglevel = OFF
          stdout-logger-class = "{{NameOf<AkkaLog.Silent>()}}"
          log-dead-letters = off
          logger-startup-timeout = 2m
          scheduler.tick-duration = 50ms
          actor.serializers.json = {{Refusing}}
          actor.internal-dispatcher.executor = default-executor
          coordinated-shutdown {
            run-by-clr-shutdown-hook = off
            run-by-actor-system-terminate = off
            terminate-actor-system = off
            phases.before-service-unbind.recover = off
          }
        }
        """;

    public static ActorSystem StartLocal(ILogger log) => Start(Common, ProviderSelection.Local.Instance, log, tls: null);

    /// <summary>Listens on the first free port. The system has not joined a cluster yet.</summary>
    /// <param name="network">Where to listen.</param>
    /// <param name="roles">Its role and protocol version.</param>
    /// <param name="log">Where refusals go.</param>
    /// <param name="advertisedHost">What to tell the others, if not the network's own choice.</param>
    public static ActorSystem StartMember(NodeNetwork network, string[] roles, ILogger log, string? advertisedHost = null)
    {
        using var ports = network.FreePorts().GetEnumerator();
        while (true)
        {
            ports.MoveNext();
            try
            {
                var config = Common + MemberConfig(network, ports.Current, advertisedHost ?? network.AdvertisedHost(), roles);
                var system = Start(config, ProviderSelection.Cluster.Instance, log, network.Tls);

                // Akka would shut a node down over one failed outbound TLS handshake. A first phase that fails stops that.
                CoordinatedShutdown.Get(system).AddTask(
                    CoordinatedShutdown.PhaseBeforeServiceUnbind, "stay", () => Task.FromException<Done>(new InvalidOperationException("The node stays.")));
                return system;
            }
            catch (AggregateException error) when (error.Flatten().InnerException is RemoteTransportException)
            {
                // Another node on this host took the port since it was found free.
            }
        }
    }

    /// <summary>The top-level actor of that name on another node.</summary>
    public static IActorRef ActorAt(this ActorSystem system, Address node, string name) =>
        ((ExtendedActorSystem)system).Provider.ResolveActorRef($"{node}/user/{name}");

    /// <summary>The actor of the node of that name. A member has one, and a system on its own has one for each name.</summary>
    public static IActorRef NodeActorOf(this ActorSystem system, string node) =>
        ((ExtendedActorSystem)system).Provider is var provider && provider.DefaultAddress is { HasGlobalScope: true } own
            ? provider.ResolveActorRef($"{own.Protocol}://{Name}@{node}/user/{NodeActorName}")
            : system.ActorAt(provider.DefaultAddress, node);

    /// <summary>The name of this process's node, if it is a member.</summary>
    public static string? MemberName(this ActorSystem system) =>
        ((ExtendedActorSystem)system).Provider.DefaultAddress is { HasGlobalScope: true } own ? WireCounters.NameOf(own) : null;

    /// <summary>Stops the system, without waiting long for peers that may be gone.</summary>
    public static Task StopAsync(this ActorSystem system) => Task.WhenAny(system.Terminate(), Task.Delay(TimeSpan.FromSeconds(5)));

    private static ActorSystem Start(string config, ProviderSelection provider, ILogger log, ClusterCertificates? tls)
    {
        var setup = ActorSystemSetup.Create(
            BootstrapSetup.Create().WithConfig(ConfigurationFactory.ParseString(config)).WithActorRefProvider(provider), new NodeServices(log));
        return ActorSystem.Create(Name, tls is null ? setup : WithTls(setup, tls));
    }

    private static ActorSystemSetup WithTls(ActorSystemSetup setup, ClusterCertificates tls) => setup.And(
        new DotNettySslSetup(tls.Node, suppressValidation: false, requireMutualAuthentication: true, (peer, _, _, _, _) => tls.Admits(peer)));

    // No node downs another by itself: Akka's resolver could down fusion. Fusion downs those that stop answering it.
    //
    // A restarted node can join at its old address only once Akka has removed the old member. Akka does that only while no
    // member is unreachable, and once each member that is Up has told the leader so itself. Two antenna nodes that are cut
    // apart would prevent both. So fusion alone calls members unreachable, and watches them all, and no member is moved Up.
    private static string MemberConfig(NodeNetwork network, int port, string advertisedHost, string[] roles) => $$"""

        akka.actor {
          serializers {
            protocol = "{{NameOf<ProtocolSerializer>()}}"
            proto = {{Refusing}}
            daemon-create = {{Refusing}}
            akka-misc = {{Refusing}}
            akka-system-msg = {{Refusing}}
            reliable-delivery = {{Refusing}}
          }
          serialization-bindings { "{{NameOf<IMessage>()}}" = protocol }
        }
        akka.remote {
          untrusted-mode = on
          trusted-selection-paths = ["/system/cluster/core/daemon", "/system/cluster/heartbeatReceiver"]
          log-remote-lifecycle-events = off
          startup-timeout = 2m
          retry-gate-closed-for = 200ms
          flush-wait-on-shutdown = 500ms
          adapters.counting = "{{NameOf<CountingTransport.Provider>()}}"
          dot-netty.tcp {
            applied-adapters = [counting]
            hostname = "{{network.Address}}"
            port = {{port}}
            public-hostname = "{{advertisedHost}}"
            public-port = {{network.AdvertisedPort}}
            enable-ssl = {{(network.Tls is null ? "off" : "on")}}
            enforce-ip-family = on
            tcp-reuse-addr = off
            connection-timeout = 5s
            {{Buffering}}
          }
        }
        akka.cluster {
          roles = ["{{string.Join("\", \"", roles)}}"]
          downing-provider-class = "Akka.Cluster.NoDowning,Akka.Cluster"
          run-coordinated-shutdown-when-down = off
          min-nr-of-members = 1000000
          unreachable-nodes-reaper-interval = {{(roles[0] == MemberRoles.Fusion ? "1s" : "3650d")}}
          failure-detector {
            {{(roles[0] == MemberRoles.Fusion ? "monitored-by-nr-of-members = 10000" : "")}}
            implementation-class = "Akka.Remote.DeadlineFailureDetector,Akka.Remote"
            acceptable-heartbeat-pause = 9s
          }
        }
        """;

    private static string NameOf<T>() => $"{typeof(T).FullName},{typeof(T).Assembly.GetName().Name}";
}
