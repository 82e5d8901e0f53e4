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

/// <summary>A stored channel. Each coherence block takes the next sample, and K different users of it at random.</summary>
/// <param name="stored">Its rows.</param>
/// <param name="normalization">How they are scaled.</param>
/// <param name="blocksPerFrame">The coherence blocks of a frame.</param>
/// <param name="served">For interferers: the users of the cell, who are chosen first and are not taken again.</param>
internal sealed class SampledChannel(ChannelRows stored, Normalization normalization, int blocksPerFrame, int served = 0)
    : FlatChannel
{
    public override double Rms => normalization == Normalization.None ? stored.Rms : 1;

    public override (ChannelModel Model, long Seed) OfInterferers(int users, long seed) =>
        (new SampledChannel(stored, normalization, blocksPerFrame, users), seed);

    public override void Draw(in ChannelDraw draw, Span<ComplexLanes> rows)
    {
        var values = MemoryMarshal.Cast<ComplexLanes, float>(rows);
        var amplitudes = stored.Amplitudes.Span;
        Span<float> column = stackalloc float[2 * (rows.Length / draw.Users)];
        Span<int> users = stackalloc int[draw.Users];
        var random = draw.Random(Purpose.UserChoice);
        for (var lane = 0; lane < Lanes.Count; lane++)
        {
            var block = (int)draw.Blocks[lane];
            var sample = (int)(((draw.Frame * blocksPerFrame) + block) % stored.Samples) * stored.Users;
            ChooseUsers(random, stored.Users, served, block, users);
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
                stored.CopyColumn(sample + users[k], draw.FirstAntenna, column);
                for (int entry = k, source = 0; entry < rows.Length; entry += users.Length, source += 2)
                {
                    values[(2 * entry * Lanes.Count) + lane] = column[source] * scale;
                    values[(((2 * entry) + 1) * Lanes.Count) + lane] = column[source + 1] * scale;
                }
            }
        }
    }

    /// <summary>Takes different users of those stored: all in their order, or else some at random.</summary>
    /// <remarks>They follow the <paramref name="served"/> ones, which are those that so many users alone would get.</remarks>
    public static void ChooseUsers(CounterRandom random, int storedUsers, int served, int block, Span<int> users)
    {
        Span<int> chosen = stackalloc int[served + users.Length];
        var attempt = 0;
        for (var k = 0; k < chosen.Length; k++)
        {
            do
            {
                chosen[k] = served == 0 && storedUsers == users.Length ? k : random.Below(storedUsers, attempt++, block);
            }
            while (chosen[..k].Contains(chosen[k]));
        }

        chosen[served..].CopyTo(users);
    }
}
