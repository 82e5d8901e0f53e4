using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;

namespace DbpCluster.Phy.Numerics;

/// <summary>A square matrix for each column of a cluster's H, which is the same in every lane.</summary>
internal sealed class ColumnFilters
{
    // As [column][row][entry].
    private readonly Vector2[] _entries;
    private readonly int _size;

    public ColumnFilters(IEnumerable<Matrix<Complex>> matrices)
    {
        var all = matrices.ToList();
        _size = all[0].RowCount;
        _entries = [.. all.SelectMany(InSingle)];
    }

    /// <summary>A matrix by rows, in single precision.</summary>
    public static Vector2[] InSingle(Matrix<Complex> matrix) =>
        Array.ConvertAll(matrix.ToRowMajorArray(), entry => new Vector2((float)entry.Real, (float)entry.Imaginary));

    /// <summary>Multiplies each column of H, which is [antenna][column], by its matrix.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void Apply(Span<ComplexLanes> channel)
    {
        Span<ComplexLanes> column = stackalloc ComplexLanes[_size];
        for (int k = 0, at = 0, columns = channel.Length / _size; k < columns; k++)
        {
            for (var m = 0; m < column.Length; m++)
            {
                column[m] = channel[(m * columns) + k];
            }

            for (var m = 0; m < column.Length; m++, at += column.Length)
            {
                var row = _entries.AsSpan(at, column.Length);
                ProductSum sum = default;
                for (var n = 0; n < row.Length; n++)
                {
                    sum.Add(new ComplexLanes(row[n]), column[n]);
                }

                channel[(m * columns) + k] = sum.Total;
            }
        }
    }
}
