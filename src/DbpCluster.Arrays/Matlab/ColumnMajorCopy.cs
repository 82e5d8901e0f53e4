using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DbpCluster.Arrays.Storage;
using Microsoft.Win32.SafeHandles;

namespace DbpCluster.Arrays.Matlab;

/// <summary>Copies a row-major array from one file into another in MATLAB's order, a tile at a time.</summary>
/// <remarks>A row is one index of the first axis, and a column one combination of the other indices.</remarks>
internal static class ColumnMajorCopy
{
    private const int TileValues = 1 << 20;
    private const int FewestTileRows = 1 << 10;

    /// <summary>Copies the real part to the first of <paramref name="starts"/>, and any imaginary part to the second.</summary>
    public static void Run(OutputArray array, SafeFileHandle source, SafeFileHandle target, long[] starts)
    {
        Action<long[], SafeFileHandle, SafeFileHandle, long[]> copy =
            (array.BytesPerValue / starts.Length) switch { 1 => Copy<byte>, 4 => Copy<uint>, _ => Copy<ulong> };
        if (array.Bytes > 0)
        {
            copy(array.Shape is [] ? [1] : array.Shape, source, target, starts);
        }
    }

    private static void Copy<T>(long[] shape, SafeFileHandle source, SafeFileHandle target, long[] starts)
        where T : unmanaged
    {
        var (parts, size) = (starts.Length, Unsafe.SizeOf<T>());
        var (rows, columns) = (shape[0], shape.Skip(1).Aggregate(1L, (product, length) => product * length));
        var tileRows = (int)Math.Min(rows, Math.Max(FewestTileRows, TileValues / columns));
        var tileColumns = (int)Math.Min(columns, TileValues / tileRows);
        var (tile, run) = (new T[tileRows * tileColumns * parts], new T[tileRows]);
        for (long top = 0; top < rows; top += tileRows)
        {
            for (long left = 0; left < columns; left += tileColumns)
            {
                var (height, width) = ((int)Math.Min(tileRows, rows - top), (int)Math.Min(tileColumns, columns - left));
                ReadTile(top, left, height, width);
                for (var i = 0; i < width * parts; i++)
                {
                    for (var row = 0; row < height; row++)
                    {
                        run[row] = tile[(row * width * parts) + i];
                    }

                    var offset = (ColumnInMatlab(left + (i / parts), shape) * rows) + top;
                    RandomAccess.Write(target, MemoryMarshal.AsBytes(run.AsSpan(0, height)), starts[i % parts] + (offset * size));
                }
            }
        }

        void ReadTile(long top, long left, int height, int width)
        {
            var rowsPerRead = width == columns ? height : 1;
            for (var row = 0; row < height; row += rowsPerRead)
            {
                var bytes = MemoryMarshal.AsBytes(tile.AsSpan(row * width * parts, rowsPerRead * width * parts));
                if (RandomAccess.Read(source, bytes, (((top + row) * columns) + left) * parts * size) != bytes.Length)
                {
                    throw new EndOfStreamException("A temporary file beside the output was cut short.");
                }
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
