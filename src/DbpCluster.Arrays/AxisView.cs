namespace DbpCluster.Arrays;

/// <summary>An array's axes by name. One that the array lacks has length 1. An axis of length 1 has stride 0.</summary>
internal sealed class AxisView(IReadOnlyList<string> order, IReadOnlyList<(int Length, int Stride)> axes)
{
    private readonly Dictionary<string, (int Length, int Stride)> _axes = order.Zip(axes).ToDictionary();

    /// <summary>The names of the axes, in the array's own order.</summary>
    public IReadOnlyList<string> Order { get; } = order;

    public bool Has(string axis) => _axes.ContainsKey(axis);

    public int Length(string axis) => Has(axis) ? _axes[axis].Length : 1;

    /// <summary>How far the offset of <see cref="NumericArray.At"/> moves along the axis.</summary>
    public int Stride(string axis) => Length(axis) == 1 ? 0 : _axes[axis].Stride;

    /// <summary>Such as "32 antennas, 1 user".</summary>
    public override string ToString() =>
        string.Join(", ", Order.Select(axis => $"{Length(axis)} {axis}{(Length(axis) == 1 ? "" : "s")}"));
}
