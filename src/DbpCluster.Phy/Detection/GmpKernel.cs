using System.Runtime.CompilerServices;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Detection;

/// <summary>Gaussian message passing in one cluster: the loop body of Algorithm 1 in Zhang et al. 2022.</summary>
/// <remarks>
/// The factor graph has a variable node for each user and a sum node for each antenna. An iteration takes the antennas in turn:
/// the variable-node update, (7) to (10), and then the <see cref="SumNode"/>'s, (11) and (12). The sum nodes' messages are
/// held in information form, so (7) and (8) are a user's total less one term. The tests' PlainGmp is the same in scalars.
/// </remarks>
internal sealed class GmpKernel(DetectorSetup setup)
{
    private readonly int _users = setup.Streams;
    private readonly Denoiser _denoiser = setup.Prior.CreateDenoiser();
    private readonly LaneBuffer<VariableNode> _nodes = new(setup.Streams);

    /// <summary>The first iteration, in which every symbol has mean 0 and variance 1.</summary>
    /// <param name="cluster">H, y and N0.</param>
    /// <param name="tile">The vectors to work on.</param>
    /// <param name="messages">Receives the sum nodes' messages, as [antenna][user].</param>
    /// <param name="symbols">Receives the variable nodes' messages, which only damping needs. Otherwise empty.</param>
    /// <param name="sums">Receives each user's sum over the messages: this cluster's terms of (14) and (15).</param>
    [MethodImpl(Kernel)]
    public void Start(Observation cluster, int tile, Information messages, Moments symbols, Information sums)
    {
        var group = cluster.Layout.GroupOf(tile);
        Span<ComplexLanes> channel = cluster.Channel.Complexes(group), received = cluster.Received.Complexes(tile);
        ref var noise = ref cluster.Noise.Reals(group)[0];
        var nodes = _nodes.Span;
        nodes.Clear();
        symbols.ResetToPrior();
        for (var n = 0; n < received.Length; n++)
        {
            SumNode.UpdateFromPrior(channel.Slice(n * _users, _users), received[n], noise, nodes, messages.Row(n, _users));
        }

        TakeSums(nodes, sums);
    }

    /// <summary>Before the first iteration, where other clusters' beliefs are known: no sum node has spoken yet.</summary>
    public void StartFrom(Information side, Information messages, Moments symbols)
    {
        messages.Clear();
        for (var n = 0; n < symbols.Mean.Length / _users; n++)
        {
            _denoiser.PosteriorMoments(side, symbols.Row(n, _users));
        }
    }

    /// <summary>A further iteration. The sums come in as the totals to use, and leave as this cluster's.</summary>
    [MethodImpl(Kernel)]
    public void Iterate(Observation cluster, int tile, Information messages, Moments symbols, Information sums)
    {
        var group = cluster.Layout.GroupOf(tile);
        Span<ComplexLanes> channel = cluster.Channel.Complexes(group), received = cluster.Received.Complexes(tile);
        ref var noise = ref cluster.Noise.Reals(group)[0];
        var nodes = _nodes.Span;
        GiveTotals(sums, nodes);

        // A batch of users hears from one antenna and then speaks to the next, so it comes into the cache once for both.
        SumNode.Sums previous, current = default;
        for (var n = 0; n <= received.Length; n++)
        {
            previous = current;
            current = new() { Residual = n < received.Length ? received[n] : default, InterferencePlusNoise = noise };
            for (var first = 0; first < _users; first += Denoiser.Batch)
            {
                var batch = nodes.Slice(first, Math.Min(Denoiser.Batch, _users - first));
                var edge = (n * _users) + first;
                if (n > 0)
                {
                    var before = edge - _users;
                    SumNode.SendMessages(channel[before..], _users, previous, noise, batch, messages.Slice(before, batch.Length));
                }

                if (n < received.Length)
                {
                    _denoiser.ExtrinsicMoments(batch, messages.Slice(edge, batch.Length));
                    if (!symbols.Mean.IsEmpty)
                    {
                        Damp(batch, symbols.Slice(edge, batch.Length));
                    }

                    SumNode.SumOverUsers(channel[edge..], batch, ref current);
                }
            }
        }

        TakeSums(nodes, sums);
    }

    [MethodImpl(Loop)]
    private static void GiveTotals(in Information totals, Span<VariableNode> nodes)
    {
        for (var k = 0; k < nodes.Length; k++)
        {
            nodes[k].TotalPrecision = totals.Precision[k];
            nodes[k].TotalWeightedMean = totals.WeightedMean[k];
            nodes[k].NextPrecision = default;
            nodes[k].NextWeightedMean = default;
        }
    }

    [MethodImpl(Loop)]
    private static void TakeSums(Span<VariableNode> nodes, in Information sums)
    {
        for (var k = 0; k < nodes.Length; k++)
        {
            sums.Precision[k] = nodes[k].NextPrecision;
            sums.WeightedMean[k] = nodes[k].NextWeightedMean;
        }
    }

    /// <summary>Damping, which the paper does not have: both become kept + weight·(fresh − kept).</summary>
    [MethodImpl(Loop)]
    private void Damp(Span<VariableNode> nodes, in Moments kept)
    {
        var weight = Of(setup.Damping);
        for (var k = 0; k < nodes.Length; k++)
        {
            ref var fresh = ref nodes[k];
            fresh.Variance = kept.Variance[k] = MultiplyAdd(fresh.Variance - kept.Variance[k], weight, kept.Variance[k]);
            fresh.Mean = kept.Mean[k] = kept.Mean[k].Plus(fresh.Mean - kept.Mean[k], weight);
        }
    }
}
