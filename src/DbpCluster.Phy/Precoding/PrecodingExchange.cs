using System.Runtime.CompilerServices;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Link;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Precoding;

/// <summary>A precoder's exchange. It ends with the air's phase, in which fusion stands in for the users.</summary>
/// <remarks>
/// The users need two things of each cluster: its term of Hᵀx, and enough of its true H to know their gains. Everything about
/// that is the emulator's work, and none of a base station's.
/// </remarks>
internal abstract class PrecodingExchange(DetectorSetup setup, Criterion criterion) : Exchange(setup)
{
    protected Criterion Criterion => criterion;

    /// <summary>A K×K matrix for each coherence block.</summary>
    protected Field Square => Field.Complex(Users, Users).OncePerBlock();

    protected Downlink Downlink => Setup.Downlink!;

    /// <summary>The air's phase, for clusters whose second array adds up as their first does.</summary>
    protected Phase SumOverAir => Phase.Reduce(1, [Field.Complex(Users), Square]) with { IsAir = true };

    /// <summary>HᴴĤ, of the true H and the one that is held.</summary>
    [MethodImpl(Lanes.Kernel)]
    protected static void CrossGram(
        ReadOnlySpan<ComplexLanes> truth, ReadOnlySpan<ComplexLanes> held, Span<ComplexLanes> column, Span<ComplexLanes> result)
    {
        var users = truth.Length / column.Length;
        for (var k = 0; k < users; k++)
        {
            for (var n = 0; n < column.Length; n++)
            {
                column[n] = truth[(n * users) + k].Conjugate;
            }

            LaneMatrix.TransposeTimes(held, column, result.Slice(k * users, users));
        }
    }

    /// <summary>A cluster's half. It leaves the samples x in its observation, and sends them over the air.</summary>
    protected abstract class Transmitter : ClusterHalf
    {
        private readonly LaneBuffer<ComplexLanes> _column;

        protected Transmitter(PrecodingExchange exchange, Observation cluster)
        {
            (Downlink, Cluster, _column) = (exchange.Downlink, cluster, new(cluster.Antennas));
            Heard = new(cluster.Layout, Field.Complex(cluster.Users));
            if (Downlink.Sounding.HasPilots)
            {
                cluster.KeepTrueChannel();
            }
        }

        protected Downlink Downlink { get; }

        protected Observation Cluster { get; }

        /// <summary>Its term of Hᵀx.</summary>
        protected LaneArray Heard { get; }

        protected void Radiate(int group)
        {
            if (!Downlink.IsMuted)
            {
                Downlink.Sounding.Air.Radiate(Downlink.Sounding.BatchAt(Cluster.Place, Cluster.Layout, group), Cluster, Heard);
            }
        }

        /// <summary>Turns ĤᴴĤ into HᴴĤ. Returns false where it needs no change.</summary>
        protected bool CorrectGram(int group, Span<ComplexLanes> gram)
        {
            var differs = Cluster.KeepsTrueChannel && !Downlink.IsMuted;
            if (differs)
            {
                CrossGram(Cluster.TrueChannel.Complexes(group), Cluster.Channel.Complexes(group), _column.Span, gram);
            }

            return differs;
        }
    }
}
