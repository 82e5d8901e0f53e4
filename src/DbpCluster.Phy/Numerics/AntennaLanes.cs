using System.Numerics;
using System.Runtime.CompilerServices;

namespace DbpCluster.Phy.Numerics;

/// <summary>A cluster's antennas, dealt to SIMD lanes in turn. Lanes beyond the last antenna are not used.</summary>
/// <remarks>All antennas weight their taps alike, so here the lanes hold antennas, where the detectors' hold vectors.</remarks>
/// <param name="First">The first one's index in the whole array.</param>
/// <param name="Count">How many there are.</param>
internal readonly record struct AntennaLanes(int First, int Count)
{
    public int Registers => (Count + Lanes.Count - 1) / Lanes.Count;

    /// <summary>Copies a matrix with antennas in the lanes, [register][column], into one lane of [antenna][column].</summary>
    [MethodImpl(Lanes.Loop)]
    public static void CopyToLane(ReadOnlySpan<ComplexLanes> source, int columns, Span<ComplexLanes> target, int lane)
    {
        for (int antenna = 0, at = 0; at < target.Length; antenna++)
        {
            foreach (ref readonly var entry in source.Slice((int)((uint)antenna / Lanes.Count) * columns, columns))
            {
                target[at++][lane] = entry[antenna & (Lanes.Count - 1)];
            }
        }
    }

    /// <summary>Each lane's index in the whole array.</summary>
    public Vector<uint> In(int register) => Vector<uint>.Indices + new Vector<uint>((uint)(First + (register * Lanes.Count)));
}
