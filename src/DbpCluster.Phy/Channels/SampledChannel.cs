using System.Runtime.InteropServices;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Channels;

/// <summary>How a stored channel is scaled.</summary>
internal enum Normalization
{
    /// <summary>Each column to energy N.</summary>
    User,

    /// <summary>Each matrix to energy NK.</summary>
    Matrix,

    /// <summary>As stored.</summary>
    None,
}

/// <summary>Some antennas' rows of a stored channel, with what it takes to scale them as part of the whole array.</summary>
/// <param name="Users">The users stored, which may be more than a scenario has.</param>
/// <param name="FirstAntenna">The first row's index in the whole array.</param>
/// <param name="Rms">The root mean square of the whole stored array.</param>
/// <param name="Amplitudes">Each whole column's RMS over <paramref name="Rms"/>, as [sample][user].</param>
/// <param name="Entries">The rows, with each whole column scaled to an RMS of 1, as [antenna][sample][user][re, im].</param>
internal sealed record ChannelRows(int Users, int FirstAntenna, double Rms, ReadOnlyMemory<float> Amplitudes, ReadOnlyMemory<float> Entries)
{
    public int Samples => Amplitudes.Length / Users;

    public int Antennas => Entries.Length / RowLength;

    private int RowLength => 2 * Amplitudes.Length;

    public ChannelRows Take(int firstAntenna, int antennas) =>
        this with { FirstAntenna = firstAntenna, Entries = Entries.Slice((firstAntenna - FirstAntenna) * RowLength, antennas * RowLength) };
}

/// <summary>A stored channel. Each coherence stretch takes the next sample, and K different users of it at random.</summary>
internal sealed class SampledChannel(ChannelRows stored, Normalization normalization, int stretchesPerFrame) : ChannelModel
{
    public override double Rms => normalization == Normalization.None ? stored.Rms : 1;

    public override void Draw(in ChannelDraw draw, Span<ComplexLanes> rows)
    {
        var values = MemoryMarshal.Cast<ComplexLanes, float>(rows);
        ReadOnlySpan<float> amplitudes = stored.Amplitudes.Span, entries = stored.Entries.Span;
        Span<int> users = stackalloc int[draw.Users];
        var random = draw.Random(Purpose.UserChoice);
        for (var lane = 0; lane < Lanes.Count; lane++)
        {
            var stretch = (int)draw.Stretches[lane];
            var sample = (int)(((draw.Frame * stretchesPerFrame) + stretch) % stored.Samples) * stored.Users;
            Choose(random, stretch, users);
            double power = 0;
            foreach (var user in users)
            {
                power += Math.Pow(amplitudes[sample + user], 2) / users.Length;
            }

            for (var k = 0; k < users.Length; k++)
            {
                var scale = normalization switch
                {
                    Normalization.User => 1,
                    Normalization.Matrix when power > 0 => (float)(amplitudes[sample + users[k]] / Math.Sqrt(power)),
                    _ => amplitudes[sample + users[k]],
                };
                for (int entry = k, row = draw.FirstAntenna - stored.FirstAntenna; entry < rows.Length; entry += users.Length, row++)
                {
                    var source = 2 * ((row * amplitudes.Length) + sample + users[k]);
                    values[(2 * entry * Lanes.Count) + lane] = entries[source] * scale;
                    values[(((2 * entry) + 1) * Lanes.Count) + lane] = entries[source + 1] * scale;
                }
            }
        }
    }

    private void Choose(CounterRandom random, int stretch, Span<int> users)
    {
        var attempt = 0;
        for (var k = 0; k < users.Length; k++)
        {
            do
            {
                users[k] = stored.Users == users.Length ? k : random.Below(stored.Users, attempt++, stretch);
            }
            while (users[..k].Contains(users[k]));
        }
    }
}
