using System.Runtime.CompilerServices;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Exchanges;

/// <summary>A detector that needs only the Gram matrix HᴴH and the matched filter's output Hᴴy.</summary>
/// <remarks>So it runs alike in a cluster on that cluster's antennas, and at fusion on all of them.</remarks>
/// <param name="users">K.</param>
/// <param name="rows">
/// If there are fewer than K, it is given H and y themselves in place of HᴴH and Hᴴy. Either pair is a linear model of x.
/// </param>
internal abstract class GramDetector(int users, int? rows = null)
{
    private readonly LaneBuffer<ComplexLanes> _gram = new((rows ?? users) * users);

    /// <summary>HᴴH. The caller fills it before <see cref="Prepare"/>.</summary>
    public Span<ComplexLanes> Gram => _gram.Span;

    /// <summary>The length of what it detects from.</summary>
    public int Rows { get; } = rows ?? users;

    protected int Streams { get; } = users;

    /// <summary>Does the work that holds for a whole coherence block.</summary>
    public abstract void Prepare(in ChannelFacts facts);

    public abstract void Detect(ReadOnlySpan<ComplexLanes> matched, Span<RealLanes> precision, Span<ComplexLanes> weightedMean);

    /// <summary>A further pass, with the decoder's moments as the prior. A user's belief leaves its own prior out.</summary>
    /// <remarks>Only a detector that <see cref="DetectorKind.TakesPrior"/> has one.</remarks>
    public virtual void Detect(ReadOnlySpan<ComplexLanes> matched, in Moments prior, in Information beliefs) =>
        throw new NotSupportedException();

    /// <summary>Detects a tile in whichever pass it is. The first has no feedback.</summary>
    public void Detect(ReadOnlySpan<ComplexLanes> matched, LaneArray[]? feedback, int tile, in Information beliefs)
    {
        if (feedback is null)
        {
            Detect(matched, beliefs.Precision, beliefs.WeightedMean);
        }
        else
        {
            Detect(matched, Moments.Of(feedback, tile), beliefs);
        }
    }

    /// <summary>Makes Hᴴy for a tile of a cluster's vectors, and prepares for their H where that is new.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void Observe(Observation cluster, int tile, Span<ComplexLanes> matched)
    {
        var group = cluster.Layout.GroupOf(tile);
        var channel = cluster.Channel.Complexes(group);
        if (cluster.Layout.StartsGroup(tile))
        {
            if (Rows < Streams)
            {
                channel.CopyTo(Gram);
            }
            else
            {
                LaneMatrix.Gram(channel, Streams, Gram);
            }

            Prepare(new ChannelFacts(cluster.Noise.Reals(group)[0], cluster.Antennas));
        }

        if (Rows < Streams)
        {
            cluster.Received.Complexes(tile).CopyTo(matched);
        }
        else
        {
            LaneMatrix.AdjointTimes(channel, cluster.Received.Complexes(tile), matched);
        }
    }

    protected RealLanes Energy(int user) => Gram[(user * Streams) + user].Re;
}

/// <summary>What goes with a Gram matrix.</summary>
/// <param name="Noise">N0.</param>
/// <param name="Antennas">The rows of H.</param>
/// <param name="GramError">How far quantization may have moved its eigenvalues, relative to its diagonal.</param>
internal readonly record struct ChannelFacts(RealLanes Noise, int Antennas, RealLanes GramError = default);
