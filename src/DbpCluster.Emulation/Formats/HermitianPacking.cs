using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Emulation.Formats;

/// <summary>K×K Hermitian matrices as K² reals, in two arrays: the diagonals, and the rest.</summary>
/// <remarks>
/// The rest has real parts above the diagonal, and imaginary parts below it. It is usually far smaller than the diagonal, so
/// the two must not share an exponent.
/// </remarks>
internal static class HermitianPacking
{
    /// <summary>Packs the Hermitian part (A + Aᴴ)/2 of each matrix.</summary>
    /// <returns>That, and the norm of what is lost as a share of the whole array's.</returns>
    [MethodImpl(Lanes.Kernel)]
    public static (BlockArray[] Packed, double Asymmetry) Pack(BlockArray whole)
    {
        var (head, size) = (whole.Head with { IsComplex = false }, whole.Head.Shape[^1]);
        var diagonal = new BlockArray(head with { Shape = head.Shape[..^1] });
        var rest = new BlockArray(head with { Shape = [.. head.Shape[..^1], size - 1] });
        var values = MemoryMarshal.Cast<float, Vector2>(whole.Values.AsSpan());
        double lost = 0, all = 0;
        for (var row = 0; row < diagonal.Values.Length; row++)
        {
            for (int j = 0, i = row % size; j < size; j++)
            {
                var own = values[(row * size) + j];
                var mean = (own + (values[((row - i + j) * size) + i] * new Vector2(1, -1))) / 2;
                (j == i ? ref diagonal.Values[row] : ref rest.Values[PlaceOf(row, j, size)]) = j >= i ? mean.X : mean.Y;
                (lost, all) = (lost + (own - mean).LengthSquared(), all + own.LengthSquared());
            }
        }

        return ([diagonal, rest], Math.Sqrt(lost / Math.Max(all, double.Epsilon)));
    }

    /// <summary>A message with its matrices whole again.</summary>
    public static BlockArray[] Unpack(BlockArray[] message)
    {
        List<BlockArray> whole = new(message.Length);
        for (var at = 0; at < message.Length; at++)
        {
            whole.Add(message[at].Head.IsHermitian ? Unpack(message[at], message[++at].Values) : message[at]);
        }

        return [.. whole];
    }

    [MethodImpl(Lanes.Kernel)]
    private static BlockArray Unpack(BlockArray diagonal, float[] rest)
    {
        var size = diagonal.Head.Shape[^1];
        var whole = new BlockArray(diagonal.Head with { Shape = [.. diagonal.Head.Shape, size], IsComplex = true });
        var values = MemoryMarshal.Cast<float, Vector2>(whole.Values.AsSpan());
        for (var row = 0; row < diagonal.Values.Length; row++)
        {
            var i = row % size;
            values[(row * size) + i] = new(diagonal.Values[row], 0);
            for (var j = 0; j < i; j++)
            {
                var (real, imaginary) = (rest[PlaceOf(row - i + j, i, size)], rest[PlaceOf(row, j, size)]);
                (values[(row * size) + j], values[((row - i + j) * size) + i]) = (new(real, imaginary), new(real, -imaginary));
            }
        }

        return whole;
    }

    /// <summary>Where an entry off the diagonal lies in the rest. Rows are counted over all matrices.</summary>
    private static int PlaceOf(int row, int column, int size) => (row * (size - 1)) + column - (column > row % size ? 1 : 0);
}
