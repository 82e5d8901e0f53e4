using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Exchanges;

/// <summary>A cluster's end of a Gram matrix's way to fusion, in either direction of the radio link.</summary>
internal sealed class GramSender(Observation cluster)
{
    private const int FewAntennas = 8;

    // A network has hundreds of clusters on a node, so those on a thread use this room in turn.
    [ThreadStatic]
    private static LaneBuffer<ComplexLanes>? _room;

    private readonly StreamSet _all = StreamSet.All(cluster.Streams);
    private readonly LaneBuffer<RealLanes> _scales = new(cluster.Streams);
    private GramSum? _children;

    public LaneArray[] Message { get; } = [.. GramSum.Message(cluster.Streams).Select(one => new LaneArray(cluster.Layout, one))];

    public void Hear(int child, ReadOnlySpan<LaneArray> message) => (_children ??= new(cluster.Layout, cluster.Streams)).Add(
        child, message, cluster.Serving is { } sets ? sets.Below(sets.Topology.Child(cluster.Cluster, child)) : null);

    /// <summary>Makes the message from the cluster's HᴴH and its children's.</summary>
    /// <param name="own">Takes a copy of the cluster's own, if given.</param>
    [MethodImpl(Lanes.Kernel)]
    public void Fill(LaneArray? own = null)
    {
        var streams = (cluster.Serving?.Below(cluster.Cluster) ?? _all).Members;
        var room = RoomFor(streams.Length * (streams.Length + cluster.Antennas));
        var gram = room[..(streams.Length * streams.Length)];
        for (var group = 0; group < cluster.Layout.Groups; group++)
        {
            var channel = Columns(cluster.Channel.Complexes(group), streams, room[gram.Length..]);
            if (cluster.Antennas <= FewAntennas && own is null && _children is null)
            {
                GramSum.SplitProduct(channel, streams, Message[0].Reals(group), Message[1].Complexes(group), _scales.Span);
                continue;
            }

            LaneMatrix.LowerGram(channel, streams.Length, gram);
            if (own is not null)
            {
                gram.CopyTo(own.Complexes(group));
                LaneMatrix.Mirror(own.Complexes(group), streams.Length);
            }

            for (var i = 0; _children is not null && i < streams.Length; i++)
            {
                var row = _children.Gram.Complexes(group)[(streams[i] * cluster.Streams)..];
                for (var j = 0; j <= i; j++)
                {
                    gram[(i * streams.Length) + j] += row[streams[j]];
                }
            }

            GramSum.Split(gram, streams, Message[0].Reals(group), Message[1].Complexes(group), _scales.Span);
        }
    }

    private static Span<ComplexLanes> RoomFor(int entries) =>
        (_room is { } room && room.Span.Length >= entries ? room : (_room = new(entries)).Value).Span;

    /// <summary>Those columns of H that belong to these streams.</summary>
    private Span<ComplexLanes> Columns(Span<ComplexLanes> channel, int[] streams, Span<ComplexLanes> room)
    {
        if (streams.Length == cluster.Streams)
        {
            return channel;
        }

        for (var at = 0; at < cluster.Antennas * streams.Length; at++)
        {
            room[at] = channel[(at / streams.Length * cluster.Streams) + streams[at % streams.Length]];
        }

        return room[..(cluster.Antennas * streams.Length)];
    }
}

/// <summary>Fusion's end: the whole array's Gram matrix, and how far the number format may have moved it.</summary>
internal sealed class GramIntake(FusionSite site, DetectorSetup setup)
{
    private readonly GramSum _sum = new(site.Layout, setup.Streams);
    private readonly LaneBuffer<RealLanes> _roundedEnergy = new(site.Layout.Groups);
    private readonly float[] _weights = RoundingWeights(site);

    public LaneArray Gram => _sum.Gram;

    public void Accept(int source, ReadOnlySpan<LaneArray> message)
    {
        if (source == 0)
        {
            _roundedEnergy.Span.Clear();
        }

        _sum.Add(source, message, site.Serving?.Below(site.Topology.Child(Topology.Fusion, source)));
        for (var group = 0; group < site.Layout.Groups; group++)
        {
            _roundedEnergy.Span[group] += _sum.CorrelationEnergy.Span[group] * _weights[source];
            if (source == _weights.Length - 1)
            {
                LaneMatrix.Mirror(Gram.Complexes(group), setup.Streams);
            }
        }
    }

    // A random Hermitian matrix's eigenvalues reach twice its Frobenius norm over √K.
    public ChannelFacts FactsOf(int group) => site.FactsOf(group) with
    {
        GramError = Vector.SquareRoot(_roundedEnergy.Span[group] * (2f / setup.Streams)) * (2 * setup.QuantizationError),
    };

    /// <summary>
    /// How much of the whole matrix was rounded on the way from each child, for a unit of its message's energy.
    /// </summary>
    /// <remarks>
    /// A link that carries a share s of the antennas adds s² times its message's energy. Fusion sees only its children's
    /// messages, and takes the energy further down to be inversely proportional to s, as it is for independent antennas.
    /// </remarks>
    private static float[] RoundingWeights(FusionSite site)
    {
        var carried = site.Topology.SumsBelow(edge => edge.View.Antennas);
        var rounded = site.Topology.SumsBelow(edge => carried[edge.Cluster]);
        return Array.ConvertAll(
            site.Topology.Below(Topology.Fusion),
            child => (float)carried[child.Cluster] / site.Antennas * ((float)rounded[child.Cluster] / site.Antennas));
    }
}
