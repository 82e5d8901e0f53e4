using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Detection;

/// <summary>What a cluster's output for one user holds, on average over a drop's fading.</summary>
/// <param name="Gain">The mean factor of the user's own symbol.</param>
/// <param name="Leaks">Those of the other users on its pilot, over the gain. Any further user's has a mean of 0.</param>
/// <param name="Precision">The gain squared, over the power of all the rest.</param>
internal sealed record OutputStatistics(double Gain, Complex[] Leaks, double Precision)
{
    // With so many draws a variance is known to about a tenth, which costs the beliefs about 1% of calibration.
    private const int Draws = 256;

    /// <summary>Those of each user that the cluster serves, from draws of its own.</summary>
    [MethodImpl(Kernel)]
    public static OutputStatistics[] At(Observation cluster, bool isMatched)
    {
        var (sets, users) = (cluster.Serving!, cluster.Streams);
        var sums = Array.ConvertAll(sets.Of(cluster.Cluster).Members, user => new Sums(user, sets.Drop.Streams));
        var (filter, unitPrior) = (new AntennaFilter(cluster.Antennas, users, isMatched), new RealLanes[users]);
        Array.Fill(unitPrior, RealLanes.One);
        for (var draw = 0; draw < Draws && sums.Length > 0; draw += Count)
        {
            var channel = cluster.Input!.DrawOwn(draw).Channel.Complexes(0);
            filter.Design(channel, new(cluster.Noise.Reals(0)[0], cluster.Antennas), unitPrior);
            foreach (var one in sums)
            {
                one.Add(draw, filter, channel, users);
            }
        }

        return Array.ConvertAll(sums, one => one.Means());
    }

    /// <summary>One user's sums over the draws. They are kept for the lanes of the widest processor, so all add alike.</summary>
    private sealed class Sums(int user, IReadOnlyList<DataStream> streams)
    {
        private const int Ways = 16;
        private const int Gain = 0, SquaredGain = 1, Disturbance = 2, FirstLeak = 3;

        private readonly int[] _others = DataStream.OthersOnPilot(streams, user);
        private float[] _sums = [];

        // The gains are taken relative to the first, since a strong user's hardly vary.
        private float _firstGain;

        [MethodImpl(Kernel)]
        public void Add(int draw, AntennaFilter filter, ReadOnlySpan<ComplexLanes> channel, int users)
        {
            if (draw == 0)
            {
                (_sums, _firstGain) = (new float[Ways * (FirstLeak + (2 * _others.Length))], filter.Gains[user][0]);
            }

            var sums = In(_sums.AsSpan(draw % Ways));
            var (change, stride) = (filter.Gains[user] - Of(_firstGain), Ways / Count);
            sums[Gain * stride] += change;
            sums[SquaredGain * stride] += change * change;
            sums[Disturbance * stride] += filter.Disturbances[user];
            var combiners = filter.Combiners;
            for (int i = 0, at = FirstLeak * stride; i < _others.Length; i++, at += 2 * stride)
            {
                ComplexLanes leak = default;
                for (var row = 0; row < channel.Length; row += users)
                {
                    leak = leak.PlusConjugate(combiners[row + user], channel[row + _others[i]]);
                }

                (sums[at], sums[at + stride]) = (sums[at] + leak.Re, sums[at + stride] + leak.Im);
            }
        }

        public OutputStatistics Means()
        {
            double[] means = [.. _sums.Chunk(Ways).Select(ways => ways.Sum(sum => (double)sum) / Draws)];
            Complex[] leaks = [.. means.Skip(FirstLeak).Chunk(2).Select(parts => new Complex(parts[0], parts[1]))];
            var (gain, power) = (_firstGain + means[Gain], means[Disturbance] + means[SquaredGain] - (means[Gain] * means[Gain]));

            // Rounding hides a rest that is far smaller than the leaks.
            var rest = Math.Max(power - leaks.Sum(leak => Math.Pow(leak.Magnitude, 2)), 1e-6 * power);
            return gain > Tiny && rest > Tiny
                ? new(gain, Array.ConvertAll(leaks, leak => leak / gain), gain * gain / rest)
                : new(0, new Complex[leaks.Length], 0);
        }
    }
}
