using System.Runtime.CompilerServices;
using DbpCluster.Phy.Channels.Selective;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Standard;

namespace DbpCluster.Phy.Link.Slots;

/// <summary>What a cluster hears of one slot's pilots, and its estimates of H from them.</summary>
internal sealed class CombPilots(CombFilters filters, LinkLevels levels, AntennaLanes antennas, int subcarriers)
{
    private readonly int _users = levels.Powers.Length;

    // Both symbols' pilots of user 0, who has the most.
    private readonly int _length = 2 * CombFilters.PilotsOf(0, levels.Powers.Length, subcarriers);

    // As [user][register][pilot][symbol].
    private readonly LaneBuffer<ComplexLanes> _heard = new(2 * (subcarriers + levels.Powers.Length) * antennas.Registers);
    private readonly LaneBuffer<ComplexLanes> _column = new(antennas.Registers);
    private readonly LaneBuffer<ComplexLanes> _weights = new(2 * CombFilters.PilotsOf(0, levels.Powers.Length, subcarriers));

    private readonly CombFilters.OfUser[] _filters = new CombFilters.OfUser[levels.Powers.Length];

    /// <summary>Each pilot shows its user's H, with noise of N0/K.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void Hear(SlotChannel channel, long seed, long frame, LinkLevels known)
    {
        var (random, noise) = (CounterRandom.For(seed, frame, Purpose.PilotNoise), levels.NoiseAmplitude / MathF.Sqrt(_users));
        var column = _column.Span;
        for (var user = 0; user < _users; user++)
        {
            _filters[user] = filters.For(user, known);
            var count = 2 * CombFilters.PilotsOf(user, _users, subcarriers);
            for (var register = 0; register < column.Length; register++)
            {
                random.Normals(user * _length, antennas.In(register), Heard(user, register)[..count]);
            }

            for (var at = 0; at < count; at++)
            {
                channel.Column(user + (at / 2 * _users), NrCarrier.PilotSymbols[at % 2], user, column);
                for (var register = 0; register < column.Length; register++)
                {
                    ref var pilot = ref Heard(user, register)[at];
                    pilot = (pilot * Lanes.Of(noise)).Plus(column[register], Lanes.Of(levels.Amplitudes[user]));
                }
            }
        }
    }

    /// <summary>The estimate of a block's mean H, as [register][user].</summary>
    [MethodImpl(Lanes.Kernel)]
    public void Estimate(int block, Span<ComplexLanes> rows)
    {
        for (var user = 0; user < _users; user++)
        {
            var (first, filter) = _filters[user].In(block);
            var weights = _weights.Span[..filter.Weights.Length];
            for (var at = 0; at < weights.Length; at++)
            {
                weights[at] = new(filter.Weights[at]);
            }

            for (var register = 0; register < antennas.Registers; register++)
            {
                rows[(register * _users) + user] = LaneMatrix.Dot(weights, Heard(user, register)[(2 * first)..]);
            }
        }
    }

    [MethodImpl(Lanes.Inline)]
    private Span<ComplexLanes> Heard(int user, int register) =>
        _heard.Span.Slice(((user * antennas.Registers) + register) * _length, _length);
}
