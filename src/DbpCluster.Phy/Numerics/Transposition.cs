using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace DbpCluster.Phy.Numerics;

/// <summary>Transposes a matrix of floats, in squares as far as those fit.</summary>
internal static class Transposition
{
    public const int Side = 4;

    /// <param name="source">From its first entry on.</param>
    /// <param name="rows">The source's rows.</param>
    /// <param name="columns">The source's columns.</param>
    /// <param name="sourceStride">From one of its rows to the next.</param>
    /// <param name="target">From its first entry on.</param>
    /// <param name="targetStride">From one of the target's rows to the next.</param>
    [MethodImpl(Lanes.Inline)]
    public static void Copy(
        ReadOnlySpan<float> source, int rows, int columns, int sourceStride, Span<float> target, int targetStride)
    {
        ref var from = ref MemoryMarshal.GetReference(source[..(((rows - 1) * sourceStride) + columns)]);
        ref var to = ref MemoryMarshal.GetReference(target[..(((columns - 1) * targetStride) + rows)]);
        nint wholeRows = rows & -Side, wholeColumns = columns & -Side;
        for (nint row = 0; row < wholeRows; row += Side)
        {
            for (nint column = 0; column < wholeColumns; column += Side)
            {
                Square(
                    ref Unsafe.Add(ref from, (row * sourceStride) + column), (nuint)sourceStride,
                    ref Unsafe.Add(ref to, (column * targetStride) + row), (nuint)targetStride);
            }
        }

        for (var row = wholeColumns < columns ? 0 : wholeRows; row < rows; row++)
        {
            for (var column = row < wholeRows ? wholeColumns : 0; column < columns; column++)
            {
                Unsafe.Add(ref to, (column * targetStride) + row) = Unsafe.Add(ref from, (row * sourceStride) + column);
            }
        }
    }

    [MethodImpl(Lanes.Inline)]
    private static void Square(ref float from, nuint fromStride, ref float to, nuint toStride)
    {
        Vector128<float> a = Vector128.LoadUnsafe(ref from), b = Vector128.LoadUnsafe(ref from, fromStride);
        Vector128<float> c = Vector128.LoadUnsafe(ref from, 2 * fromStride), d = Vector128.LoadUnsafe(ref from, 3 * fromStride);
        Vector128<float> evenLow = ZipLow(a, c), evenHigh = ZipHigh(a, c), oddLow = ZipLow(b, d), oddHigh = ZipHigh(b, d);
        ZipLow(evenLow, oddLow).StoreUnsafe(ref to);
        ZipHigh(evenLow, oddLow).StoreUnsafe(ref to, toStride);
        ZipLow(evenHigh, oddHigh).StoreUnsafe(ref to, 2 * toStride);
        ZipHigh(evenHigh, oddHigh).StoreUnsafe(ref to, 3 * toStride);
    }

    [MethodImpl(Lanes.Inline)]
    private static Vector128<float> ZipLow(Vector128<float> a, Vector128<float> b) =>
        Sse.IsSupported ? Sse.UnpackLow(a, b) : Vector128.Create(a[0], b[0], a[1], b[1]);

    [MethodImpl(Lanes.Inline)]
    private static Vector128<float> ZipHigh(Vector128<float> a, Vector128<float> b) =>
        Sse.IsSupported ? Sse.UnpackHigh(a, b) : Vector128.Create(a[2], b[2], a[3], b[3]);
}
