using System.Numerics;
using System.Runtime.InteropServices;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Exchanges;

/// <summary>A cluster's end of a Gram matrix's way to fusion, in either direction of the radio link.</summary>
internal sealed class GramSender(Observation cluster)
{
    private readonly LaneBuffer<ComplexLanes> _gram = new(cluster.Streams * cluster.Streams);
    private readonly LaneBuffer<RealLanes> _scales = new(cluster.Streams);
    private GramSum? _children;

    public LaneArray[] Message { get; } = [.. GramSum.Message(cluster.Streams).Select(one => new LaneArray(cluster.Layout, one))];

    public void Hear(int child, ReadOnlySpan<LaneArray> message) =>
        (_children ??= new GramSum(cluster.Layout, cluster.Streams)).Add(child, message);

    /// <summary>Makes the message from the cluster's HᴴH and its children's.</summary>
    /// <param name="own">Takes a copy of the cluster's own, if given.</param>
    public void Fill(LaneArray? own = null)
    {
        for (var group = 0; group < cluster.Layout.Groups; group++)
        {
            LaneMatrix.Gram(cluster.Channel.Complexes(group), cluster.Streams, _gram.Span);
            if (own is not null)
            {
                _gram.Span.CopyTo(own.Complexes(group));
            }

            if (_children is not null)
            {
                Lanes.Add(_children.Gram.Reals(group), MemoryMarshal.Cast<ComplexLanes, RealLanes>(_gram.Span));
            }

            GramSum.Split(_gram.Span, Message[0].Reals(group), Message[1].Complexes(group), _scales.Span);
        }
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

        _sum.Add(source, message);
        for (var group = 0; group < site.Layout.Groups; group++)
        {
            _roundedEnergy.Span[group] += _sum.CorrelationEnergy.Span[group] * _weights[source];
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
