using System.Diagnostics;
using Akka.Actor;
using DbpCluster.Cli.Startup;
using DbpCluster.Nodes.Transport;

namespace DbpCluster.Benchmarks;

/// <summary>Byte arrays from one process to another over Akka.Remote with our buffers, and no computing.</summary>
internal static class BareStream
{
    public const string SinkArgument = "--sink";

    private const int Window = 16;
    private const int AnswerEvery = 4;
    private const int Seconds = 8;

    private static readonly string Config = $$"""
        akka { actor.provider = remote, loglevel = OFF, stdout-loglevel = OFF }
        akka.remote.dot-netty.tcp { hostname = 127.0.0.1, port = 0, {{NodeSystem.Buffering}} }
        """;

    /// <summary>For one array in the stream's best second: the time, and both processes' processor time, in microseconds.</summary>
    public static (double Wall, double Processor) Measure(int bytes)
    {
        using var cores = new Cores(2);
        var command = OwnProcess.Command;
        using var sink = Process.Start(
            new ProcessStartInfo(command[0], [.. command[1..], SinkArgument]) { RedirectStandardInput = true, RedirectStandardOutput = true })!;
        using var system = ActorSystem.Create("source", Config);
        var target = system.ActorSelection(sink.StandardOutput.ReadLine()).ResolveOne(TimeSpan.FromSeconds(30)).Result;
        var delivered = new long[1];
        system.ActorOf(Props.Create(() => new Source(target, new byte[bytes], delivered)));

        (long Arrays, TimeSpan Processor) Sample()
        {
            sink.Refresh();
            return (Volatile.Read(ref delivered[0]), sink.TotalProcessorTime + Environment.CpuUsage.TotalTime);
        }

        var best = Enumerable.Range(0, Seconds).Select(_ =>
        {
            var (before, clock) = (Sample(), Stopwatch.StartNew());
            Thread.Sleep(1000);
            var (arrays, processor) = Sample();
            return (Wall: clock.Elapsed.TotalMicroseconds / (arrays - before.Arrays), (processor - before.Processor).TotalMicroseconds / (arrays - before.Arrays));
        }).MinBy(second => second.Wall);
        sink.Kill();
        return best;
    }

    /// <summary>Is the receiving end, for as long as standard input is open.</summary>
    public static async Task ServeAsync()
    {
        using var system = ActorSystem.Create("sink", Config);
        var sink = system.ActorOf(Props.Create(() => new Sink()), "sink");
        Console.WriteLine(sink.Path.ToStringWithAddress(((ExtendedActorSystem)system).Provider.DefaultAddress));
        await Console.OpenStandardInput().CopyToAsync(Stream.Null);
    }

    private sealed class Source(IActorRef sink, byte[] data, long[] delivered) : UntypedActor
    {
        protected override void PreStart() => Send(Window);

        protected override void OnReceive(object message)
        {
            Interlocked.Add(ref delivered[0], AnswerEvery);
            Send(AnswerEvery);
        }

        // Only an array that is to be answered carries its sender's path.
        private void Send(int count)
        {
            for (var i = 1; i <= count; i++)
            {
                sink.Tell(data, i % AnswerEvery == 0 ? Self : ActorRefs.NoSender);
            }
        }
    }

    private sealed class Sink : UntypedActor
    {
        private int _received;

        protected override void OnReceive(object message)
        {
            if (++_received % AnswerEvery == 0)
            {
                Sender.Tell(Array.Empty<byte>());
            }
        }
    }
}
