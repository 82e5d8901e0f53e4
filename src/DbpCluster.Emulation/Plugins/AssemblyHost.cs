using System.Collections.Concurrent;
using System.Diagnostics;
using DbpCluster.Emulation.Formats;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Plugins;

namespace DbpCluster.Emulation.Plugins;

/// <summary>The process of a plug-in in C#. <c>dbpcluster/_host.py</c> is the same for one in Python.</summary>
internal sealed class AssemblyHost
{
    private readonly Dictionary<int, List<AssemblyDetector>> _roles = [];
    private readonly Dictionary<long, (object Instance, Batch Batch)> _sides = [];
    private PinnedAssemblies? _plugin;

    /// <summary>Answers requests. When their stream ends, so does this process, even in the middle of one.</summary>
    public static void Serve(Stream requests, Stream answers)
    {
        var waiting = new BlockingCollection<PipeMessage>();
        answers.Write(PipeMessage.Greeting);
        answers.Flush();
        new Thread(() =>
        {
            var host = new AssemblyHost();
            foreach (var request in waiting.GetConsumingEnumerable())
            {
                host.Answer(request).Write(answers);
            }
        })
        { IsBackground = true }.Start();
        try
        {
            while (true)
            {
                waiting.Add(PipeMessage.Read(requests));
            }
        }
        catch (IOException)
        {
            // The node has ended. Returning would wait for any thread that the plug-in has started.
            Process.GetCurrentProcess().Kill();
        }
    }

    private static Message MessageOf(BlockArray[] arrays)
    {
        var message = new Message();
        foreach (var array in arrays)
        {
            var reals = new double[array.Values.Length];
            for (var i = 0; i < reals.Length; i++)
            {
                reals[i] = array.Values[i];
            }

            message.Arrays.Add(array.Head.Name, new(array.Head.Shape, array.Head.IsComplex, reals));
        }

        return message;
    }

    private static PipeMessage FrameOf(string kind, Message message, Func<string, int[], int[]> shapeOf)
    {
        var arrays = message.Arrays.Select(one =>
        {
            var array = new BlockArray(new ArrayHead(one.Key, shapeOf(one.Key, one.Value.Shape), one.Value.IsComplex)
            { IsHermitian = one.Value.IsHermitian, Format = one.Value.Format });
            var (from, to) = (one.Value.Reals, array.Values);
            for (var i = 0; i < to.Length; i++)
            {
                to[i] = (float)from[i];
            }

            return array;
        });
        return new(kind) { Messages = [[.. arrays]] };
    }

    /// <summary>A result's arrays come as plain spans, whose lengths tell their shapes.</summary>
    private static int[] ShapeOfResult(string name, int length, Batch batch)
    {
        int[] symbols = [batch.Blocks, batch.Users, batch.Vectors];
        int[][] shapes = name switch
        {
            "llr" => [[.. symbols, int.Log2(batch.Constellation.Length)]],
            "mean" => [symbols],
            "x" => [[batch.Blocks, ((ClusterInput)batch).Antennas, batch.Vectors]],
            _ => [symbols, [batch.Blocks, batch.Users, 1], []],
        };
        var counts = Array.ConvertAll(shapes, shape => shape.Aggregate(1, (count, axis) => count * axis));
        return Array.IndexOf(counts, length) is >= 0 and var found
            ? shapes[found]
            : throw new InvalidDataException(
                $"the array '{name}' has {length} values, but must have {string.Join(" or ", counts)}.");
    }

    private static Reply? AtCluster(object instance, ClusterInput local, List<Message> messages, int[] children)
    {
        var down = messages.Count > children.Length ? messages[0] : null;
        local.Below = children.Zip(messages[^children.Length..]).ToDictionary();
        return instance is IPrecoderPlugin precoder
            ? precoder.Cluster(local, down!)?.Reply
            : Sending(((IDetectorPlugin)instance).Cluster(local, down));
    }

    private static Reply? AtFusion(object instance, FusionInput site, List<Message> up) => instance is IPrecoderPlugin precoder
        ? Sending(precoder.Fusion(site, site.Round == 0 ? null : up))
        : ((IDetectorPlugin)instance).Fusion(site, up);

    private static Reply? Sending(Message? message) => message is null ? null : new(message, isResult: false);

    private PipeMessage Answer(PipeMessage request)
    {
        try
        {
            Array.ForEach(request.Ended, side => _sides.Remove(side));
            if (request.Kind != PipeMessage.Load)
            {
                return Work(request);
            }

            _plugin = new(request);
            var detectors = DetectorsOf(Topology.Fusion).ConvertAll(detector => detector.Record);
            _plugin.Seal();
            return new(PipeMessage.Load) { Detectors = detectors, Imports = request.Imports is null ? _plugin.Files : null };
        }
        catch (InvalidDataException error) when (error.TargetSite?.Module == typeof(AssemblyHost).Module)
        {
            return new(PipeMessage.Error) { Text = error.Message };
        }
        catch (Exception error)
        {
            var own = error.ToString().Split('\n')
                .Where(line => !line.Contains($" {typeof(AssemblyHost).Namespace}.", StringComparison.Ordinal));
            return new(PipeMessage.Error) { Text = $"it threw an exception.\n{string.Join('\n', own)}" };
        }
    }

    private List<AssemblyDetector> DetectorsOf(int role) =>
        _roles.TryGetValue(role, out var loaded) ? loaded : _roles[role] = AssemblyDetector.AllIn(_plugin!);

    private PipeMessage Work(PipeMessage request)
    {
        List<Message> messages = [.. request.Messages.Select(MessageOf)];
        if (request.Begin is { } begin)
        {
            var kind = DetectorsOf(begin.Role).First(detector => detector.Record.Name == begin.Detector);
            Batch input = begin.Role == Topology.Fusion
                ? new FusionInput(messages[0], begin.Clusters)
                : new ClusterInput(messages[0], begin.Role);
            (input.Blocks, input.Users, input.Vectors, input.NoiseVariance) =
                (begin.Shape[0], begin.Shape[1], begin.Shape[2], begin.NoiseVar);
            input.Seed = request.Seed;
            _sides[request.Side] = (kind.Create(begin.Options), input);
            messages.RemoveAt(0);
        }

        var (instance, batch) = _sides[request.Side];
        batch.Round += request.Begin is null ? 1 : 0;
        var reply = batch is ClusterInput local
            ? AtCluster(instance, local, messages, request.Below ?? [])
            : AtFusion(instance, (FusionInput)batch, messages);
        return reply is null ? throw new InvalidDataException("it returned null.")
            : reply.IsResult ? FrameOf(PipeMessage.Result, reply.Arrays, (name, shape) => ShapeOfResult(name, shape[0], batch))
            : FrameOf(PipeMessage.Round, reply.Arrays, (_, shape) => shape);
    }
}
