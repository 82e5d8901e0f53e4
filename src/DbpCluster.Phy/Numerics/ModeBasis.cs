using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;

namespace DbpCluster.Phy.Numerics;

/// <summary>
/// A unitary matrix U that is block diagonal. Uᴴ takes a cluster's antennas to their modes, and U takes them back.
/// </summary>
/// <remarks>It is for one thread at a time.</remarks>
internal sealed class ModeBasis
{
    private readonly (int Size, ComplexLanes[] Entries)[] _blocks;
    private readonly LaneBuffer<ComplexLanes> _input, _output;

    /// <param name="blocks">Along the diagonal. Each has a mode in each column.</param>
    public ModeBasis(IReadOnlyList<Matrix<Complex>> blocks)
    {
        var entries = blocks.Distinct<Matrix<Complex>>(ReferenceEqualityComparer.Instance).ToDictionary(
            block => block,
            block => Array.ConvertAll(block.ToRowMajorArray(), one => new ComplexLanes(ColumnFilters.InSingle(one))));
        _blocks = [.. blocks.Select(block => (block.RowCount, entries[block]))];
        (_input, _output) = (new(_blocks.Max(block => block.Size)), new(_blocks.Max(block => block.Size)));
        Antennas = _blocks.Sum(block => block.Size);
    }

    public int Antennas { get; }

    /// <summary>Multiplies each column of a matrix by Uᴴ, or by U, in place.</summary>
    /// <param name="values">The matrix.</param>
    /// <param name="isByAntenna">Whether it is stored as [antenna][column], rather than as [column][antenna].</param>
    /// <param name="toModes">Which way.</param>
    [MethodImpl(Lanes.Kernel)]
    public void Apply(Span<ComplexLanes> values, bool isByAntenna, bool toModes)
    {
        var columns = values.Length / Antennas;
        var (antennaStride, columnStride) = isByAntenna ? (columns, 1) : (1, Antennas);
        for (var column = 0; column < columns; column++)
        {
            var start = column * columnStride;
            foreach (var (size, entries) in _blocks)
            {
                Span<ComplexLanes> input = _input.Span[..size], output = _output.Span[..size];
                for (var n = 0; n < size; n++)
                {
                    input[n] = values[start + (n * antennaStride)];
                }

                if (toModes)
                {
                    LaneMatrix.AdjointTimes(entries, input, output);
                }
                else
                {
                    LaneMatrix.Times(entries, input, output);
                }

                for (var n = 0; n < size; n++, start += antennaStride)
                {
                    values[start] = output[n];
                }
            }
        }
    }

    /// <summary>
    /// Gives each block's variances their mean. White noise that differs little is then white in the modes too.
    /// </summary>
    [MethodImpl(Lanes.Kernel)]
    public void Average(Span<RealLanes> variances)
    {
        foreach (var (size, _) in _blocks)
        {
            RealLanes sum = default;
            foreach (var variance in variances[..size])
            {
                sum += variance;
            }

            variances[..size].Fill(sum / size);
            variances = variances[size..];
        }
    }
}
