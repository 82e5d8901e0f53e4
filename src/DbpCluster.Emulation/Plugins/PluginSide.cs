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
/// <param name="plugin">The detector or precoder.</param>
/// <param name="layout">A batch, all of whose blocks are equally long.</param>
/// <param name="role">The cluster, or fusion's number.</param>
internal abstract class PluginSide(PluginSetup plugin, LaneLayout layout, int role) : IExchangeSide
{
    // It travels in the head of a packet.
    private const int LongestManifest = 4000;

    // Rounding leaves far less, and a missing conjugate far more.
    private const double MostAsymmetry = 0.05;

    private readonly BlockArray _constellation = new(
        new ArrayHead("constellation", [plugin.Setup.Prior.Constellation!.Points.Length], IsComplex: true),
        MemoryMarshal.Cast<Vector2, float>(plugin.Setup.Prior.Constellation.SinglePoints).ToArray());

    private PluginPool.SideHandle? _handle;

    /// <summary>The round that is being worked on. The phases repeat, so they do not tell it.</summary>
    protected int Round { get; private set; }

    /// <summary>The messages that have come from the clusters in this round.</summary>
    protected List<BlockArray[]> Up { get; } = [];

    /// <summary>Where the batch lies.</summary>
    protected abstract BatchPlace Place { get; }

    /// <inheritdoc cref="Observation.Feedback"/>
    protected abstract LaneArray[]? Feedback { get; }

    protected PluginSetup Plugin => plugin;

    protected DetectorSetup Setup => plugin.Setup;

    protected bool Adds => plugin.Detector.Combine == DetectorRecord.Sum;

    private string Where =>
        $"{plugin.File.File}: {plugin.Detector.Name} in {Topology.NameOf(role)}, round {Round}"
        + (plugin.IsOfPilots ? $" of the pilots, with {layout.Coherence} vectors per block: " : ": ");

    public virtual void Accept(Phase phase, int source, MessageArray[] message) => Up.Add((BlockArray[])message);

    public MessageArray[]? Answer(int round)
    {
        var answer = Work();
        Up.Clear();
        Round++;
        return answer;
    }

    public virtual void End(int round)
    {
        _handle?.Leave();
        (_handle, Round) = (null, 0);
        Up.Clear();
    }

    /// <summary>Takes a value per vector out of its lanes, into an array of [block][series][vector].</summary>
    protected BlockArray ByBlock(string name, LaneArray lanes)
    {
        var array = new BlockArray(new(name, [layout.Blocks, lanes.Field.Series, layout.Coherence], lanes.Field.IsComplex));
        return lanes.Field.IsComplex ? ReadByBlock<long>(lanes, array) : ReadByBlock<float>(lanes, array);
    }

    /// <summary>Whether the clusters from which this node awaits messages have transmitted instead.</summary>
    /// <exception cref="PluginFailedException">Only some of them have.</exception>
    protected bool HaveTransmitted(Topology topology)
    {
        var missing = topology.Inputs(role, plugin.Up(Round)).Length - Up.Count;
        return missing > 0 && Up.Count > 0 ? throw Failure(PluginFailedException.NotAllTransmit) : missing > 0;
    }

    protected PluginFailedException WrongShape(BlockArray array, string must, int[] shape, string axes) => Failure(
        $"the array '{array.Head.Name}' has the shape {array.Head.ShapeText()}, but must {must} {axes}, "
        + $"which is ({string.Join(", ", shape)}).");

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

    /// <summary>A request with what a side is told in round 0, and the arrays that it keeps.</summary>
    protected PipeMessage Beginning(PipeMessage request, float noiseVariance, int[] clusters, BlockArray[] given)
    {
        var options = (Settings?)Setup.Options.Find(PluginOptions.Group) ?? Settings.None;
        var values = plugin.Detector.Options
            .Select(option => (option.Name, Value: options.Find(YamlMap.Normalize(option.Name))))
            .Where(option => option.Value is not null).Select(option => KeyValuePair.Create(option.Name, NodeOf(option.Value)));
        BlockArray[] prior =
            Feedback is [var variances, var means] ? [ByBlock("prior_mean", means), ByBlock("prior_variance", variances)] : [];
        return request with
        {
            Begin = new(
                plugin.Detector.Name, new(values), role, noiseVariance, [layout.Blocks, Setup.Streams, layout.Coherence],
                clusters)
            { Place = plugin.Processes.IsOfTrial && !plugin.IsOfPilots ? [Place.Frame, Place.FirstVector] : null },
            Messages = [[_constellation, .. given, .. prior], .. request.Messages],
        };
    }

    protected PipeMessage Call(PipeMessage request)
    {
        request = request with
        {
            Seed = Setup.SeedAt(Place, role),
            Messages = Array.ConvertAll([.. request.Messages], HermitianPacking.Unpack),
        };
        var answer = plugin.Processes.Call(ref _handle, request, Setup.WaitSeconds, Where);
        return answer.Kind == PipeMessage.Error ? throw new PluginFailedException(answer.Text!) : answer;
    }

    /// <summary>The message of an answer, checked, and with its arrays in the order of their names.</summary>
    protected BlockArray[] MessageOf(PipeMessage answer)
    {
        var message = answer.Messages[0] is [var only]
            ? Checked(only)
            : [.. answer.Messages[0].OrderBy(array => array.Head.Name, StringComparer.Ordinal).SelectMany(Checked)];
        return Encoding.UTF8.GetByteCount(ArrayHead.Manifest(message)) <= LongestManifest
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
            if (Array.ConvertAll(message, array => array.Head) is var others && !heads.AsSpan().SequenceEqual(others))
            {
                string[] ours = [.. heads.Select(head => $"{head}")], theirs = [.. others.Select(head => $"{head}")];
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

    /// <typeparam name="T">A word of one value's size.</typeparam>
    [MethodImpl(Lanes.Kernel)]
    private static BlockArray ReadByBlock<T>(LaneArray lanes, BlockArray array)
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
        return array;
    }

    /// <summary>An array as it goes on a link.</summary>
    private BlockArray[] Checked(BlockArray array)
    {
        var (head, name) = (array.Head, Wording.Excerpt(array.Head.Name));
        var fault = head.Name.Any(char.IsControl) ? $"the name of the array '{name}' holds a control character."
            : head.Shape.FirstOrDefault() != layout.Blocks
                ? $"the array '{name}' has the shape {head.ShapeText()}, "
                    + $"but its first axis must be the batch's blocks, of which there are {layout.Blocks}."
            : head.IsHermitian && !(head.Shape is [_, .., var rows, var columns] && rows == columns && rows > 0)
                ? $"the Hermitian array '{name}' has the shape {head.ShapeText()}, but must be (blocks, ..., K, K)."
            : head.Format is { } format && NumberFormat.All.All(known => known.Name != format)
                ? $"the format of the array '{name}' is '{Wording.Excerpt(format)}', but must be f32, f16, or bfp4 to bfp16."
            : null;
        RequireNumbers(fault is null ? array : throw Failure(fault));
        var (sent, asymmetry) = head.IsHermitian ? HermitianPacking.Pack(array) : ([array], 0);
        return asymmetry > MostAsymmetry
            ? throw Failure(
                $"the array '{name}' is sent as Hermitian, but is {100 * asymmetry:F0}% away from that. Is a conjugate missing?")
            : sent;
    }
}
