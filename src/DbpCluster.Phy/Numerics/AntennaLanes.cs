using System.Numerics;

namespace DbpCluster.Phy.Numerics;

/// <summary>A cluster's antennas, dealt to SIMD lanes in turn. Lanes beyond the last antenna are not used.</summary>
/// <remarks>All antennas weight their taps alike, so here the lanes hold antennas, where the detectors' hold vectors.</remarks>
/// <param name="First">The first one's index in the whole array.</param>
/// <param name="Count">How many there are.</param>
internal readonly record struct AntennaLanes(int First, int Count)
{
    public int Registers => (Count + Lanes.Count - 1) / Lanes.Count;

    /// <summary>Each lane's index in the whole array.</summary>
    public Vector<uint> In(int register) => Vector<uint>.Indices + new Vector<uint>((uint)(First + (register * Lanes.Count)));
}
