using System.Buffers;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Link;

/// <summary>The way from the antennas' samples to the users, y = Hᵀx + n, and the frames that are to take it.</summary>
/// <param name="Sounding">The same channel the other way. It carries the pilots, and gives each cluster its H.</param>
/// <param name="Frames">What is sent.</param>
/// <param name="Antennas">N, the antennas that share the power of K.</param>
internal sealed record Downlink(Uplink Sounding, SentFrames Frames, int Antennas)
{
    /// <summary>Whether the air is left out, so that only the base station's own work is done, as for timing it.</summary>
    public bool IsMuted { get; init; }

    /// <summary>What so many antennas send in all.</summary>
    public float PowerOf(int antennas) => (float)((double)Frames.Format.Users * antennas / Antennas);

    /// <summary>The noise at a user where the array sends this power: thermal, and what H varies within a block.</summary>
    public float NoiseAt(int user, float power, LinkLevels levels) =>
        Sounding.Air.ThermalNoise + (Sounding.Air.Variation * (float)levels.Powers[user] * power);

    /// <summary>Writes a batch's symbols into lanes.</summary>
    public void Map(BatchPlace place, LaneLayout layout, LaneArray symbols) =>
        Sounding.Map(Frames.Format, Frames[place.Frame], place.FirstVector, layout, symbols);

    /// <summary>Writes their labels likewise.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void Label(BatchPlace place, LaneLayout layout, LaneArray labels)
    {
        var (sent, users) = (Frames[place.Frame].Labels, Frames.Format.Users);
        var values = ArrayPool<float>.Shared.Rent(layout.Vectors * users);
        var at = 0;
        foreach (var element in Sounding.Grid.Elements.AsSpan(place.FirstVector, layout.Vectors))
        {
            foreach (var label in sent.AsSpan(element * users, users))
            {
                values[at++] = label;
            }
        }

        labels.Write(values, users);
        ArrayPool<float>.Shared.Return(values);
    }
}
