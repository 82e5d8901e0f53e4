using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Emulation.Formats;

/// <summary>
/// A plug-in's array in NumPy's order, with the blocks as its first axis. Each place along its second is a series.
/// </summary>
internal sealed class BlockArray(ArrayHead head, float[] values) : MessageArray(FieldOf(head))
{
    private static readonly Memo<ArrayHead, Field> Fields = new(head => new(
        head.Shape is [_, var series, ..] ? series : 1, head.IsComplex ? Domain.Complex : Domain.Real,
        head.Shape.Skip(2).Aggregate(1, (count, length) => count * length), PerBlock: true)
    { Format = head.Format });

    /// <summary>With room for values that are yet to be written.</summary>
    public BlockArray(ArrayHead head)
        : this(head, GC.AllocateUninitializedArray<float>((int)head.Reals()))
    {
    }

    public ArrayHead Head => head;

    public float[] Values => values;

    public override int SeriesLength => head.Shape[0] * Run;

    // The reals of one series in one block, which lie together.
    private int Run => Field.Repeats * Field.Parts;

    public static Field FieldOf(ArrayHead head) => Fields[head];

    /// <summary>Adds an array of the same shape.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void Add(BlockArray other)
    {
        var registers = Lanes.In(values);
        Lanes.Add(Lanes.In(other.Values), registers);
        for (var i = registers.Length * Lanes.Count; i < values.Length; i++)
        {
            values[i] += other.Values[i];
        }
    }

    /// <summary>The first NaN, or infinity unless those are allowed, with its indices. Null where there is none.</summary>
    [MethodImpl(Lanes.Kernel)]
    public (string Place, float Value)? FirstUnusable(bool mayBeInfinite)
    {
        var registers = Lanes.In(values);
        var first = 0;
        while (first < registers.Length && Vector.AllWhereAllBitsSet(Vector.IsFinite(registers[first])))
        {
            first++;
        }

        var at = Array.FindIndex(
            values, first * Lanes.Count, value => mayBeInfinite ? float.IsNaN(value) : !float.IsFinite(value));
        return at < 0 ? null : (PlaceOf(at), values[at]);
    }

    /// <summary>The indices of the value to which a real belongs, as <c>[0, 3]</c>.</summary>
    private string PlaceOf(int real)
    {
        var (indices, rest) = (new int[head.Shape.Length], real / Field.Parts);
        for (var axis = indices.Length - 1; axis >= 0; axis--)
        {
            (rest, indices[axis]) = Math.DivRem(rest, head.Shape[axis]);
        }

        return $"[{string.Join(", ", indices)}]";
    }

    public override void ReadSeries(int series, Span<float> destination)
    {
        for (int block = 0, run = Run; block < head.Shape[0]; block++)
        {
            values.AsSpan(((block * Field.Series) + series) * run, run).CopyTo(destination[(block * run)..]);
        }
    }

    public override void WriteSeries(int series, ReadOnlySpan<float> source)
    {
        for (int block = 0, run = Run; block < head.Shape[0]; block++)
        {
            source.Slice(block * run, run).CopyTo(values.AsSpan(((block * Field.Series) + series) * run));
        }
    }
}
