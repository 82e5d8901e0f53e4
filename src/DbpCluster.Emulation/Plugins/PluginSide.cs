using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json.Nodes;
using DbpCluster.Emulation.Formats;
using DbpCluster.Emulation.Values;
using DbpCluster.Emulation.Yaml;
using DbpCluster.Phy.Catalogues;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Emulation.Plugins;

/// <summary>What a plug-in's two sides share: the call to its process, and the checks of what comes back.</summary>
/// <param name="exchange">The detector.</param>
/// <param name="layout">A batch, all of whose blocks are equally long.</param>
/// <param name="role">The cluster, or fusion's number.</param>
internal abstract class PluginSide(PluginExchange exchange, LaneLayout layout, int role) : IExchangeSide
{
    // It travels in the head of a packet.
    private const int LongestManifest = 4000;

    private readonly BlockArray _constellation = new(
        new ArrayHead("constellation", [exchange.Setup.Prior.Constellation!.Points.Length], IsComplex: true),
        MemoryMarshal.Cast<Vector2, float>(exchange.Setup.Prior.Constellation.SinglePoints).ToArray());

    private PluginPool.SideHandle? _handle;

    /// <summary>The round that is being worked on. The phases repeat, so they do not tell it.</summary>
    protected int Round { get; private set; }

    /// <summary>The messages that have come from the clusters in this round.</summary>
    protected List<BlockArray[]> Up { get; } = [];

    /// <summary>Where the batch lies.</summary>
    protected abstract BatchPlace Place { get; }

    /// <inheritdoc cref="Observation.Feedback"/>
    protected abstract LaneArray[]? Feedback { get; }

    protected DetectorSetup Setup => exchange.Setup;

    protected bool Adds => exchange.Detector.Combine == DetectorRecord.Sum;

    private string Where => $"{exchange.File.File}: {exchange.Detector.Name} in {Topology.NameOf(role)}, round {Round}: ";

    public virtual void Accept(Phase phase, int source, MessageArray[] message) => Up.Add((BlockArray[])message);

    public MessageArray[]? Answer(int round)
    {
        var answer = Work();
        Up.Clear();
        Round++;
        return answer;
    }

    public void End(int round)
    {
        _handle?.Leave();
        (_handle, Round) = (null, 0);
        Up.Clear();
    }

    /// <summary>Takes values out of their lanes, into an array of [block][series][vector].</summary>
    /// <typeparam name="T">A word of one value's size.</typeparam>
    [MethodImpl(Lanes.Kernel)]
    protected static void ReadByBlock<T>(LaneArray lanes, BlockArray array)
        where T : struct
    {
        var (series, length) = (array.Head.Shape[1], array.Head.Shape[1] * array.Head.Shape[2]);
        var byVector = ArrayPool<float>.Shared.Rent(array.Values.Length);
        lanes.Read(byVector);
        Span<T> from = MemoryMarshal.Cast<float, T>(byVector.AsSpan()), to = MemoryMarshal.Cast<float, T>(array.Values.AsSpan());
        for (int start = 0, at = 0; start < to.Length; start += length)
        {
            for (var first = start; first < start + series; first++)
            {
                for (var i = first; i < start + length; i += series)
                {
                    to[at++] = from[i];
                }
            }
        }

        ArrayPool<float>.Shared.Return(byVector);
    }

    protected PluginFailedException Failure(string what) => new(Where + what);

    /// <summary>Refuses a NaN, and an infinity too unless that has a meaning.</summary>
    protected void RequireNumbers(BlockArray array, bool mayBeInfinite = false)
    {
        if (array.FirstUnusable(mayBeInfinite) is var (place, value))
        {
            throw Failure(
                $"the array '{Wording.Excerpt(array.Head.Name)}' holds "
                + $"{(float.IsNaN(value) ? "a NaN" : "an infinity, or a number too large for single precision,")} at {place}.");
        }
    }

    protected abstract BlockArray[]? Work();

    /// <summary>1 where one of these clusters serves a user, and otherwise 0. Outside a network, each serves all.</summary>
    protected BlockArray Served(ServingSets? sets, int[] clusters) => new(
        new ArrayHead("served", [clusters.Length, Setup.Streams], IsComplex: false),
        [.. clusters.SelectMany(
            _ => Enumerable.Range(0, Setup.Streams), (cluster, user) => sets?.Of(cluster).Mask[user] == false ? 0 : 1)]);

    /// <summary>Calls the side in round 0, with the arrays that it keeps.</summary>
    protected PipeMessage Begin(float noiseVariance, int[] clusters, BlockArray[] given, IEnumerable<BlockArray[]> messages)
    {
        var options = (Settings?)exchange.Setup.Options.Find(PluginOptions.Group) ?? Settings.None;
        var values = exchange.Detector.Options
            .Select(option => (option.Name, Value: options.Find(YamlMap.Normalize(option.Name))))
            .Where(option => option.Value is not null).Select(option => KeyValuePair.Create(option.Name, NodeOf(option.Value)));
        return Call(new PipeMessage(PipeMessage.Round)
        {
            Begin = new(
                exchange.Detector.Name, new(values), role, noiseVariance, [layout.Blocks, Setup.Streams, layout.Coherence],
                clusters),
            Messages = [[_constellation, .. given, .. PriorArrays()], .. messages],
        });
    }

    protected PipeMessage Continue(IReadOnlyList<BlockArray[]> messages) => Call(new(PipeMessage.Round) { Messages = messages });

    /// <summary>The message of an answer, checked, and with its arrays in the order of their names.</summary>
    protected BlockArray[] MessageOf(PipeMessage answer)
    {
        BlockArray[] message = [.. answer.Messages[0].OrderBy(array => array.Head.Name, StringComparer.Ordinal)];
        foreach (var array in message)
        {
            var (name, shape, _) = array.Head;
            if (name.Any(char.IsControl))
            {
                throw Failure($"the name of the array '{Wording.Excerpt(name)}' holds a control character.");
            }

            if (shape.FirstOrDefault() != layout.Blocks)
            {
                throw Failure(
                    $"the array '{Wording.Excerpt(name)}' has the shape {array.Head.ShapeText()}, "
                    + $"but its first axis must be the batch's blocks, of which there are {layout.Blocks}.");
            }

            RequireNumbers(array);
        }

        return Encoding.UTF8.GetByteCount(ArrayHead.Manifest(message.Select(array => array.Head))) <= LongestManifest
            ? message
            : throw Failure(
                $"the names and shapes of {message.Length} arrays take over {LongestManifest} bytes. Stack some of them.");
    }

    /// <summary>Adds the messages that have come, in their order.</summary>
    protected BlockArray[] SumOfUp()
    {
        var heads = Array.ConvertAll(Up[0], array => array.Head);
        var sum = Up.Count == 1 ? Up[0] : Array.ConvertAll(Up[0], array => new BlockArray(array.Head, [.. array.Values]));
        foreach (var message in Up.Skip(1))
        {
            string[] ours = [.. heads.Select(head => $"{head}")], theirs = [.. message.Select(array => $"{array.Head}")];
            if (!ours.SequenceEqual(theirs))
            {
                static string List(IEnumerable<string> arrays) => string.Join(" and ", arrays.DefaultIfEmpty("nothing"));
                throw Failure(
                    $"the clusters' arrays cannot be added: one sends {List(ours.Except(theirs))} where another sends "
                    + $"{List(theirs.Except(ours))}. Give them one shape, or combine them by \"gather\".");
            }

            for (var i = 0; i < sum.Length; i++)
            {
                sum[i].Add(message[i]);
            }
        }

        return sum;
    }

    private static JsonNode? NodeOf(object? value) => value switch
    {
        bool flag => flag,
        long whole => whole,
        double number => number,
        _ => (string?)value,
    };

    private BlockArray[] PriorArrays()
    {
        if (Feedback is not [var variances, var means])
        {
            return [];
        }

        int[] shape = [layout.Blocks, Setup.Streams, layout.Coherence];
        BlockArray mean = new(new("prior_mean", shape, IsComplex: true)), variance = new(new("prior_variance", shape, false));
        ReadByBlock<long>(means, mean);
        ReadByBlock<float>(variances, variance);
        return [mean, variance];
    }

    private PipeMessage Call(PipeMessage request)
    {
        var seed = Setup.SeedAt(Place, role);
        var answer = exchange.Processes.Call(ref _handle, request with { Seed = seed }, Setup.WaitSeconds, Where);
        return answer.Kind == PipeMessage.Error ? throw new PluginFailedException(answer.Text!) : answer;
    }
}
