using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;

namespace DbpCluster.Phy.Numerics;

/// <summary>A square matrix for each column of a cluster's H, which is the same in every lane.</summary>
internal sealed class ColumnFilters
{
    // So many rows are summed at once, each in registers of its own. A matrix is filled up with rows of zeros.
    private const int Rows = 4;

    // As [column][first of those rows][entry of a row][row].
    private readonly Vector2[] _entries;
    private readonly int _size;

    public ColumnFilters(IReadOnlyList<Matrix<Complex>> matrices)
    {
        _size = matrices[0].RowCount;
        var length = (_size + Rows - 1) / Rows * Rows * _size;
        _entries = new Vector2[matrices.Count * length];
        for (var at = 0; at < matrices.Count * _size * _size; at++)
        {
            var (column, m, n) = (at / _size / _size, at / _size % _size, at % _size);
            _entries[(column * length) + (((m / Rows * _size) + n) * Rows) + (m % Rows)] = InSingle(matrices[column].At(m, n));
        }
    }

    public static Vector2 InSingle(Complex value) => new((float)value.Real, (float)value.Imaginary);

    /// <summary>Multiplies each column of H, which is [antenna][column], by its matrix.</summary>
    [MethodImpl(Lanes.Loop)]
    public void Apply(Span<ComplexLanes> channel)
    {
        Span<ComplexLanes> product = stackalloc ComplexLanes[_size + Rows];
        ref var entry = ref Lanes.First<Vector2>(_entries, channel.Length * _size);
        for (int k = 0, size = _size, columns = channel.Length / size; k < columns; k++)
        {
            for (var m = 0; m < size; m += Rows)
            {
                ComplexLanes first = default, second = default, third = default, fourth = default;
                for (var at = k; at < channel.Length; at += columns, entry = ref Unsafe.Add(ref entry, Rows))
                {
                    var value = channel[at];
                    first = first.Plus(value, SharedWeights.InAllLanes(in entry));
                    second = second.Plus(value, SharedWeights.InAllLanes(in Unsafe.Add(ref entry, 1)));
                    third = third.Plus(value, SharedWeights.InAllLanes(in Unsafe.Add(ref entry, 2)));
                    fourth = fourth.Plus(value, SharedWeights.InAllLanes(in Unsafe.Add(ref entry, 3)));
                }

                (product[m], product[m + 1], product[m + 2], product[m + 3]) = (first, second, third, fourth);
            }

            for (var m = 0; m < size; m++)
            {
                channel[(m * columns) + k] = product[m];
            }
        }
    }
}
