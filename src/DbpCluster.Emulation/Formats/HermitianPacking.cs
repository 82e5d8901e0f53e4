using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Emulation.Formats;

/// <summary>K×K Hermitian matrices as K² reals: real parts on and above the diagonal, and imaginary parts below it.</summary>
internal static class HermitianPacking
{
    /// <summary>Packs the Hermitian part (A + Aᴴ)/2 of each matrix.</summary>
    /// <returns>That, and the norm of what is lost as a share of the whole array's.</returns>
    [MethodImpl(Lanes.Kernel)]
    public static (BlockArray Packed, double Asymmetry) Pack(BlockArray whole)
    {
        var (packed, size) = (new BlockArray(whole.Head with { IsComplex = false }), whole.Head.Shape[^1]);
        var values = MemoryMarshal.Cast<float, Vector2>(whole.Values.AsSpan());
        double lost = 0, all = 0;
        for (var start = 0; start < values.Length; start += size * size)
        {
            for (var i = 0; i < size; i++)
            {
                for (var j = 0; j < size; j++)
                {
                    Vector2 own = values[start + (i * size) + j], mirrored = values[start + (j * size) + i] * new Vector2(1, -1);
                    var mean = (own + mirrored) / 2;
                    packed.Values[start + (i * size) + j] = j >= i ? mean.X : mean.Y;
                    (lost, all) = (lost + (own - mean).LengthSquared(), all + own.LengthSquared());
                }
            }
        }

        return (packed, Math.Sqrt(lost / Math.Max(all, double.Epsilon)));
    }

    [MethodImpl(Lanes.Kernel)]
    public static BlockArray Unpack(BlockArray packed)
    {
        var (whole, size, reals) = (new BlockArray(packed.Head with { IsComplex = true }), packed.Head.Shape[^1], packed.Values);
        var values = MemoryMarshal.Cast<float, Vector2>(whole.Values.AsSpan());
        for (var start = 0; start < values.Length; start += size * size)
        {
            for (var i = 0; i < size; i++)
            {
                for (var j = 0; j <= i; j++)
                {
                    var (lower, upper) = (start + (i * size) + j, start + (j * size) + i);
                    values[upper] = new(reals[upper], -reals[lower]);
                    values[lower] = new(reals[upper], i == j ? 0 : reals[lower]);
                }
            }
        }

        return whole;
    }
}
