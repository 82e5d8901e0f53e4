namespace DbpCluster.Arrays.Axes;

/// <summary>An array's axes by name. One that the array lacks has length 1. An axis of length 1 has stride 0.</summary>
/// <remarks>Several axes of one name count as one, in which the last of them runs fastest.</remarks>
internal sealed class AxisView(IReadOnlyList<string> order, IReadOnlyList<(int Length, int Stride)> axes)
{
    /// <summary>The axis of length 2 that holds the real and the imaginary part.</summary>
    public const string Part = "part";

    private readonly ILookup<string, (int Length, int Stride)> _longAxes =
        order.Zip(axes).Where(axis => axis.Second.Length != 1).ToLookup(axis => axis.First, axis => axis.Second);

    /// <summary>The names of the axes, in the array's own order.</summary>
    public IReadOnlyList<string> Order { get; } = order;

    /// <summary>The same for two views exactly if they differ only in axes of length 1.</summary>
    public string Identity => string.Join(';', _longAxes.OrderBy(axis => axis.Key, StringComparer.Ordinal)
        .Select(axis => axis.Key + string.Concat(axis)));

    public AxisView Renamed(int place, string name) => new([.. Order.Select((old, at) => at == place ? name : old)], axes);

    public bool Has(string axis) => Order.Contains(axis);

    public int Length(string axis) => _longAxes[axis].Aggregate(1, (length, next) => length * next.Length);

    /// <summary>How far the offset of <see cref="NumericArray.At"/> moves along an axis that is not repeated.</summary>
    public int Stride(string axis) => _longAxes[axis].SingleOrDefault().Stride;

    /// <summary>What each index along the axis adds to the offset of <see cref="NumericArray.At"/>.</summary>
    public Func<int, int> Offsets(string axis)
    {
        var fastestFirst = _longAxes[axis].Reverse().ToArray();
        return index =>
        {
            var offset = 0;
            foreach (var (length, stride) in fastestFirst)
            {
                (index, var within) = Math.DivRem(index, length);
                offset += within * stride;
            }

            return offset;
        };
    }

    /// <summary>The array's values, complex if this view has an axis of parts. Only this view's offsets apply to them.</summary>
    public NumericArray ValuesOf(NumericArray array) => Stride(Part) == 0 ? array : array.WithImaginaryAt(Stride(Part));

    /// <summary>Such as "32 antennas, 1 user".</summary>
    public override string ToString() => string.Join(", ", Order.Distinct().Select(axis => axis == Part
        ? "real and imaginary parts"
        : $"{Length(axis)} {axis}{(Length(axis) == 1 ? "" : "s")}"));
}
