using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace DbpCluster.Phy.Numerics;

/// <summary>A quantity's values for a batch of vectors, laid out for SIMD.</summary>
/// <remarks>A row is a tile, or a group where the quantity is per stretch. An item is a vector, or a stretch.</remarks>
internal sealed class LaneArray
{
    private readonly LaneBuffer<RealLanes> _values;
    private readonly int _columns;
    private readonly (int Item, int Offset)[] _places;

    public LaneArray(LaneLayout layout, Field field)
    {
        Field = field;
        Items = field.PerStretch ? layout.Stretches : layout.Vectors;
        _columns = field.Columns;
        var rows = field.PerStretch ? layout.Groups : layout.Tiles;
        _values = new LaneBuffer<RealLanes>(checked(rows * _columns));
        var places = new List<(int, int)>(Items);
        for (var row = 0; row < rows; row++)
        {
            var items = field.PerStretch ? layout.StretchesOf(row) : layout.VectorsOf(row);
            for (var lane = 0; lane < items.Length; lane++)
            {
                if (items[lane] != LaneLayout.Empty)
                {
                    places.Add((items[lane], (row * _columns * Lanes.Count) + lane));
                }
            }
        }

        _places = [.. places];
    }

    public Field Field { get; }

    public int Items { get; }

    public Span<RealLanes> All => _values.Span;

    public Span<RealLanes> Reals(int row) => _values.Span.Slice(row * _columns, _columns);

    public Span<ComplexLanes> Complexes(int row) => MemoryMarshal.Cast<RealLanes, ComplexLanes>(Reals(row));

    /// <summary>Reads one column, in the order of the items.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void ReadColumn(int column, Span<float> destination)
    {
        var values = _values.Floats[(column * Lanes.Count)..];
        foreach (var (item, offset) in _places)
        {
            destination[item] = values[offset];
        }
    }

    /// <summary>Writes one column, given in the order of the items.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void WriteColumn(int column, ReadOnlySpan<float> source)
    {
        var values = _values.Floats[(column * Lanes.Count)..];
        foreach (var (item, offset) in _places)
        {
            values[offset] = source[item];
        }
    }

    /// <summary>Reads everything as [item][column].</summary>
    [MethodImpl(Lanes.Kernel)]
    public void Read(Span<float> destination)
    {
        var values = _values.Floats;
        foreach (var (item, offset) in _places)
        {
            var row = destination.Slice(item * _columns, _columns);
            for (var column = 0; column < row.Length; column++)
            {
                row[column] = values[offset + (column * Lanes.Count)];
            }
        }
    }

    /// <summary>Writes everything, given as [item][column] with <paramref name="stride"/> reals between items.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void Write(ReadOnlySpan<float> source, int stride)
    {
        var values = _values.Floats;
        foreach (var (item, offset) in _places)
        {
            var row = source.Slice(item * stride, _columns);
            for (var column = 0; column < row.Length; column++)
            {
                values[offset + (column * Lanes.Count)] = row[column];
            }
        }
    }

    /// <summary>Adds an array of the same shape.</summary>
    public void Add(LaneArray other) => Lanes.Add(other.All, All);
}
