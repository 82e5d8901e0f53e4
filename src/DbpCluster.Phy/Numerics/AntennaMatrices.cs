using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace DbpCluster.Phy.Numerics;

/// <summary>Borrowed room in which matrices with <see cref="AntennaLanes"/> are gathered, to become a detector's lanes.</summary>
/// <remarks>There is a matrix for each lane of some tiles. Those that are not written are zero.</remarks>
internal readonly ref struct AntennaMatrices : IDisposable
{
    private readonly ComplexLanes[] _values;
    private readonly int _columns, _length;

    public AntennaMatrices(AntennaLanes antennas, int columns, int tiles = 1)
    {
        (_columns, _length) = (columns, antennas.Registers * columns);
        _values = ArrayPool<ComplexLanes>.Shared.Rent(tiles * Lanes.Count * _length);
        Array.Clear(_values, 0, tiles * Lanes.Count * _length);
    }

    /// <summary>The matrix that is to become this lane, as [register][column].</summary>
    [MethodImpl(Lanes.Inline)]
    public Span<ComplexLanes> Of(int lane, int tile = 0) => _values.AsSpan(((tile * Lanes.Count) + lane) * _length, _length);

    /// <summary>Writes a tile as [antenna][column].</summary>
    [MethodImpl(Lanes.Loop)]
    public void CopyTo(Span<ComplexLanes> target, int tile = 0)
    {
        Span<float> from = MemoryMarshal.Cast<ComplexLanes, float>(_values.AsSpan(tile * Lanes.Count * _length)),
            to = MemoryMarshal.Cast<ComplexLanes, float>(target);

        // The floats of a register's matrix, and so of an antenna's row in the target.
        int row = 2 * _columns * Lanes.Count, antennas = target.Length / _columns;
        for (var first = 0; first < antennas; first += Lanes.Count)
        {
            for (var part = 0; part < row; part += Lanes.Count)
            {
                Transposition.Copy(
                    from[((first / Lanes.Count * row) + part)..], Lanes.Count, Math.Min(Lanes.Count, antennas - first),
                    2 * _length * Lanes.Count, to[((first * row) + part)..], row);
            }
        }
    }

    public void Dispose() => ArrayPool<ComplexLanes>.Shared.Return(_values);
}
