using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DbpCluster.Arrays.Storage;
using Microsoft.Win32.SafeHandles;

namespace DbpCluster.Arrays.Matlab;

/// <summary>Copies a row-major array from one file into another in MATLAB's order, some rows at a time.</summary>
/// <remarks>A row is one index of the first axis, and a column one combination of the other indices.</remarks>
internal static class ColumnMajorCopy
{
    private const int TileValues = 1 << 22;

    /// <summary>Copies the real part to the first of <paramref name="starts"/>, and any imaginary part to the second.</summary>
    public static void Run<T>(long[] shape, Stream source, SafeFileHandle target, long[] starts)
        where T : unmanaged
    {
        var (rows, parts) = (shape is [] ? 1 : shape[0], starts.Length);
        var width = (int)shape.Skip(1).Aggregate((long)parts, (product, length) => product * length);
        var tileRows = (int)Math.Min(rows, 1 + (TileValues / (width + 1)));
        var (tile, run) = (new T[tileRows * width], new T[tileRows]);
        for (long top = 0; top < rows; top += tileRows)
        {
            var height = (int)Math.Min(tileRows, rows - top);
            source.ReadExactly(MemoryMarshal.AsBytes(tile.AsSpan(0, height * width)));
            for (var i = 0; i < width; i++)
            {
                for (var row = 0; row < height; row++)
                {
                    run[row] = tile[(row * width) + i];
                }

                var offset = ((ColumnInMatlab(i / parts, shape) * rows) + top) * Unsafe.SizeOf<T>();
                RandomAccess.Write(target, MemoryMarshal.AsBytes(run.AsSpan(0, height)), starts[i % parts] + offset);
            }
        }
    }

    private static long ColumnInMatlab(long column, long[] shape)
    {
        long reversed = 0;
        for (var axis = shape.Length - 1; axis > 0; axis--)
        {
            (column, var index) = Math.DivRem(column, shape[axis]);
            reversed = (reversed * shape[axis]) + index;
        }

        return reversed;
    }
}
