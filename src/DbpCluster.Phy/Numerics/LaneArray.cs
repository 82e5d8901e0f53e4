using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace DbpCluster.Phy.Numerics;

/// <summary>A quantity's values for a batch of vectors, laid out for SIMD.</summary>
/// <remarks>A row is a tile, or a group where the quantity is per block. An item is a vector, or a block.</remarks>
internal sealed class LaneArray : MessageArray
{
    private readonly LaneBuffer<RealLanes> _values;
    private readonly int _columns;
    private readonly int _items;
    private readonly (int Item, int Offset)[] _places;

    // Where every lane is full and takes so many items in turn, a group is a matrix to transpose. Otherwise it is 0.
    private readonly int _depth;

    public LaneArray(LaneLayout layout, Field field)
        : base(field)
    {
        _items = field.CountIn(layout.Vectors, layout.Blocks);
        _columns = field.Columns;
        var rows = field.PerBlock ? layout.Groups : layout.Tiles;
        _values = new LaneBuffer<RealLanes>(checked(rows * _columns));
        var places = new List<(int, int)>(_items);
        for (var row = 0; row < rows; row++)
        {
            var items = field.PerBlock ? layout.BlocksOf(row) : layout.VectorsOf(row);
            for (var lane = 0; lane < items.Length; lane++)
            {
                if (items[lane] != LaneLayout.Empty)
                {
                    places.Add((items[lane] / field.SharedBy, (row * _columns * Lanes.Count) + lane));
                }
            }
        }

        _places = [.. places];
        var depth = field.PerBlock ? 1 : layout.Depth;
        var isRegular = _items == rows * Lanes.Count;
        for (var at = 0; isRegular && at < _items; at++)
        {
            var (row, lane) = Math.DivRem(at, Lanes.Count);
            isRegular = _places[at].Item == (((row / depth * Lanes.Count) + lane) * depth) + (row % depth);
        }

        _depth = isRegular ? depth : 0;
    }

    public override int SeriesLength => Field.Repeats * Field.Parts * _items;

    public Span<RealLanes> All => _values.Span;

    // Whether transposing that matrix is faster than moving each value: for one column, and for one row.
    private bool HasSquareDepth => _depth > 0 && _depth % Transposition.Side == 0;

    private bool HasWideRows => _depth > 0 && _columns >= Transposition.Side;

    public Span<RealLanes> Reals(int row) => _values.Span.Slice(row * _columns, _columns);

    public Span<ComplexLanes> Complexes(int row) => MemoryMarshal.Cast<RealLanes, ComplexLanes>(Reals(row));

    /// <summary>So many rows, one after the other.</summary>
    public Span<ComplexLanes> Complexes(int firstRow, int rows) =>
        MemoryMarshal.Cast<RealLanes, ComplexLanes>(_values.Span.Slice(firstRow * _columns, rows * _columns));

    /// <summary>Reads one series, as [repeat][part][item]: as many repeats as there is room for.</summary>
    [MethodImpl(Lanes.Kernel)]
    public override void ReadSeries(int series, Span<float> destination)
    {
        if (_depth == 1)
        {
            CopyWholeRegisters(series, Lanes.In(destination), isRead: true);
            return;
        }

        for (var run = 0; run * _items < destination.Length; run++)
        {
            Span<float> column = Column(series, run), items = destination.Slice(run * _items, _items);
            if (HasSquareDepth)
            {
                for (var first = 0; first < _items; first += _depth * Lanes.Count)
                {
                    Transposition.Copy(
                        column[(first * _columns)..], _depth, Lanes.Count, _columns * Lanes.Count, items[first..], _depth);
                }
            }
            else
            {
                foreach (var (item, offset) in _places)
                {
                    items[item] = column[offset];
                }
            }
        }
    }

    /// <summary>Writes one series, or its first repeats, given as [repeat][part][item].</summary>
    [MethodImpl(Lanes.Kernel)]
    public override void WriteSeries(int series, ReadOnlySpan<float> source)
    {
        if (_depth == 1)
        {
            CopyWholeRegisters(
                series, Lanes.In(MemoryMarshal.CreateSpan(ref MemoryMarshal.GetReference(source), source.Length)), isRead: false);
            return;
        }

        for (var run = 0; run * _items < source.Length; run++)
        {
            var column = Column(series, run);
            var items = source.Slice(run * _items, _items);
            if (HasSquareDepth)
            {
                for (var first = 0; first < _items; first += _depth * Lanes.Count)
                {
                    Transposition.Copy(
                        items[first..], Lanes.Count, _depth, _depth, column[(first * _columns)..], _columns * Lanes.Count);
                }
            }
            else
            {
                foreach (var (item, offset) in _places)
                {
                    column[offset] = items[item];
                }
            }
        }
    }

    /// <summary>Reads everything as [item][column].</summary>
    [MethodImpl(Lanes.Kernel)]
    public void Read(Span<float> destination)
    {
        var values = _values.Floats;
        if (HasWideRows)
        {
            for (var first = 0; first < _places.Length; first += Lanes.Count)
            {
                var (item, offset) = _places[first];
                Transposition.Copy(
                    values[offset..], _columns, Lanes.Count, Lanes.Count, destination[(item * _columns)..], _depth * _columns);
            }

            return;
        }

        foreach (var (item, offset) in _places)
        {
            var row = destination.Slice(item * _columns, _columns);
            for (var column = 0; column < row.Length; column++)
            {
                row[column] = values[offset + (column * Lanes.Count)];
            }
        }
    }

    /// <summary>Reads each item into the row of [row][column] that is given for it.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void Read(Span<float> destination, ReadOnlySpan<int> rows)
    {
        var rented = ArrayPool<float>.Shared.Rent(_items * _columns);
        Read(rented);
        for (var item = 0; item < _items; item++)
        {
            rented.AsSpan(item * _columns, _columns).CopyTo(destination[(rows[item] * _columns)..]);
        }

        ArrayPool<float>.Shared.Return(rented);
    }

    /// <summary>Writes everything, given as [item][column] with <paramref name="stride"/> reals between items.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void Write(ReadOnlySpan<float> source, int stride)
    {
        var values = _values.Floats;
        if (HasWideRows)
        {
            for (var first = 0; first < _places.Length; first += Lanes.Count)
            {
                var (item, offset) = _places[first];
                Transposition.Copy(
                    source[(item * stride)..], Lanes.Count, _columns, _depth * stride, values[offset..], Lanes.Count);
            }

            return;
        }

        foreach (var (item, offset) in _places)
        {
            var row = source.Slice(item * stride, _columns);
            for (var column = 0; column < row.Length; column++)
            {
                values[offset + (column * Lanes.Count)] = row[column];
            }
        }
    }

    /// <summary>Writes each item from the row of [row][column] that is given for it.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void Write(ReadOnlySpan<float> source, ReadOnlySpan<int> rows)
    {
        var rented = ArrayPool<float>.Shared.Rent(_items * _columns);
        for (var item = 0; item < _items; item++)
        {
            source.Slice(rows[item] * _columns, _columns).CopyTo(rented.AsSpan(item * _columns));
        }

        Write(rented, _columns);
        ArrayPool<float>.Shared.Return(rented);
    }

    /// <summary>Copies each row into that of a wider array, from so many complex values on.</summary>
    public void CopyInto(LaneArray whole, int first)
    {
        for (var row = 0; row * _columns < All.Length; row++)
        {
            Complexes(row).CopyTo(whole.Complexes(row)[first..]);
        }
    }

    /// <summary>Adds an array of the same shape.</summary>
    public void Add(LaneArray other) => Lanes.Add(other.All, All);

    /// <summary>The same, for a sum that the first term starts anew.</summary>
    public void Add(LaneArray other, bool isFirst)
    {
        if (isFirst)
        {
            All.Clear();
        }

        Add(other);
    }

    /// <summary>
    /// Keeps the series of these streams. The others become those of another array of this shape, or else zero.
    /// </summary>
    [MethodImpl(Lanes.Kernel)]
    public void Keep(StreamSet streams, LaneArray? others = null)
    {
        Span<RealLanes> values = All, replacements = others is null ? default : others.All;
        var mask = streams.Mask;
        for (int at = 0, parts = Field.Parts; at < values.Length;)
        {
            foreach (var isKept in mask)
            {
                for (var end = at + parts; at < end; at++)
                {
                    values[at] = isKept ? values[at] : replacements.IsEmpty ? default : replacements[at];
                }
            }
        }
    }

    /// <summary>Reads or writes a series, where each row holds a register's worth of items in their order.</summary>
    [MethodImpl(Lanes.Inline)]
    private void CopyWholeRegisters(int series, Span<RealLanes> outside, bool isRead)
    {
        var values = All;
        var (parts, stride, columns) = (Field.Parts, Field.Parts * Field.Series, _columns);
        for (int at = 0, first = series * parts; at < outside.Length; first += stride)
        {
            for (var column = first; column < first + parts; column++)
            {
                for (var place = column; place < values.Length; place += columns, at++)
                {
                    (isRead ? ref outside[at] : ref values[place]) = isRead ? values[place] : outside[at];
                }
            }
        }
    }

    [MethodImpl(Lanes.Inline)]
    private Span<float> Column(int series, int run) =>
        _values.Floats[((Field.IsComplex ? (2 * ((run / 2 * Field.Series) + series)) + (run % 2) : (run * Field.Series) + series) * Lanes.Count)..];
}
