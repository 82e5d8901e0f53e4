using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace DbpCluster.Arrays.Storage;

/// <summary>A run of real numbers, in whatever precision they were stored.</summary>
internal abstract class Numbers
{
    public abstract double this[int index] { get; }

    public static Numbers Of(IReadOnlyList<double> values) => Of(index => values[index]);

    public static Numbers Of(Func<int, double> valueAt) => new Computed(valueAt);

    /// <summary>Every other number, from <paramref name="first"/> on: one part of interleaved complex values.</summary>
    public Numbers EveryOther(int first) => Rearranged(index => (2 * index) + first);

    /// <summary>Copies numbers that lie a stride apart into the even places: one part of complex values.</summary>
    public virtual void CopyToEveryOther(int first, int stride, Span<double> destination)
    {
        for (var i = 0; i < destination.Length; i += 2, first += stride)
        {
            destination[i] = this[first];
        }
    }

    public Numbers Rearranged(Func<int, int> sourceIndex) => new Computed(index => this[sourceIndex(index)]);

    private sealed class Computed(Func<int, double> valueAt) : Numbers
    {
        public override double this[int index] => valueAt(index);
    }
}

/// <summary>The number that lies <paramref name="offset"/> bytes into each record.</summary>
internal sealed class RecordField<T>(Records records, int offset, bool bigEndian) : Numbers
    where T : unmanaged, INumberBase<T>
{
    private readonly bool _isSwapped = bigEndian == BitConverter.IsLittleEndian;

    public override double this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            var value = MemoryMarshal.Read<T>(records[index][offset..]);
            return double.CreateTruncating(_isSwapped ? Swapped(value) : value);
        }
    }

    // The same loop, but here the indexer is inlined.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void CopyToEveryOther(int first, int stride, Span<double> destination)
    {
        for (var i = 0; i < destination.Length; i += 2, first += stride)
        {
            destination[i] = this[first];
        }
    }

    private static T Swapped(T value)
    {
        MemoryMarshal.AsBytes(new Span<T>(ref value)).Reverse();
        return value;
    }
}
