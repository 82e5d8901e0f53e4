using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.FrontEnd;

/// <summary>One slot's pilots in a cluster's modes, and the estimates of H from them. It is for one thread at a time.</summary>
/// <remarks>
/// Each mode has filters of its own. So the lanes cannot hold antennas here, as they do in <see cref="SlotEstimator"/>.
/// </remarks>
internal sealed class ModalPilots(SlotPilots heard, int antennas, int combs)
{
    // As [comb][mode][pilot].
    private readonly Vector2[] _pilots = new Vector2[combs * antennas * heard.MostPilots];
    private readonly LaneBuffer<ComplexLanes> _column = new(antennas);
    private long? _frame;

    /// <summary>Leaves a group's estimates in the modes, as [mode][stream].</summary>
    [MethodImpl(Lanes.Kernel)]
    public void Estimate(in BlockGroup group, ModeBasis basis, Mode[] modes, Span<ComplexLanes> channel)
    {
        for (var comb = 0; comb < combs && _frame != group.Drop.Frame; comb++)
        {
            Rotate(comb, basis);
        }

        _frame = group.Drop.Frame;
        for (var mode = 0; mode < antennas; mode++)
        {
            for (var stream = 0; stream < combs; stream++)
            {
                var filters = modes[mode].Filters!.For(stream, modes[mode].Levels);
                var pilots = _pilots.AsSpan(((filters.Comb * antennas) + mode) * heard.MostPilots);
                for (var lane = 0; lane < Lanes.Count; lane++)
                {
                    var (first, filter) = filters.In((int)group.Blocks[lane]);
                    channel[(mode * combs) + stream][lane] = Dot(filter.Weights, pilots[(2 * first)..]);
                }
            }
        }
    }

    /// <summary>Σ aᵢ·bᵢ over an even number of complex values, two at a time at any vector width.</summary>
    [MethodImpl(Lanes.Inline)]
    private static Vector2 Dot(ReadOnlySpan<Vector2> a, ReadOnlySpan<Vector2> b)
    {
        var weights = MemoryMarshal.Cast<Vector2, Vector128<float>>(a);
        var values = MemoryMarshal.Cast<Vector2, Vector128<float>>(b)[..weights.Length];
        Vector128<float> straight = default, crossed = default;
        for (var i = 0; i < weights.Length; i++)
        {
            straight += weights[i] * values[i];
            crossed += weights[i] * Vector128.Shuffle(values[i], Vector128.Create(1, 0, 3, 2));
        }

        return new(straight[0] - straight[1] + (straight[2] - straight[3]), crossed[0] + crossed[1] + (crossed[2] + crossed[3]));
    }

    /// <summary>Takes a comb to the modes, with a pilot in each lane.</summary>
    [MethodImpl(Lanes.Kernel)]
    private void Rotate(int comb, ModeBasis basis)
    {
        var column = _column.Span;
        for (var first = 0; first < heard.MostPilots; first += Lanes.Count)
        {
            var lanes = Math.Min(Lanes.Count, heard.MostPilots - first);
            for (var antenna = 0; antenna < antennas; antenna++)
            {
                var pilots = heard.Heard(comb, antenna / Lanes.Count)[first..];
                for (var lane = 0; lane < lanes; lane++)
                {
                    column[antenna][lane] = pilots[lane][antenna % Lanes.Count];
                }
            }

            basis.Apply(column, isByAntenna: false, toModes: true);
            for (var mode = 0; mode < antennas; mode++)
            {
                for (var lane = 0; lane < lanes; lane++)
                {
                    _pilots[(((comb * antennas) + mode) * heard.MostPilots) + first + lane] = column[mode][lane];
                }
            }
        }
    }
}
