using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Exchanges;

/// <summary>A cluster's M beams in each window of a batch: the orthonormal rows of a matrix B.</summary>
/// <remarks>B takes what the antennas heard to the beams, and Bᴴ takes that back, less what lay outside them.</remarks>
/// <param name="layout">The batch.</param>
/// <param name="antennas">The cluster's antennas.</param>
/// <param name="beams">M.</param>
/// <param name="windows">Each has one B. With null, each block has.</param>
internal sealed class Beamformer(LaneLayout layout, int antennas, int beams, SampleWindows? windows)
{
    private readonly LaneBuffer<ComplexLanes> _atAntennas = new(antennas), _atBeams = new(beams);
    private StrongDirections? _finder;

    public int Count => beams;

    /// <summary>B, as [beam][antenna].</summary>
    public LaneArray Weights { get; } = new(layout, FieldOf(antennas, beams, windows));

    public static Field FieldOf(int antennas, int beams, SampleWindows? windows) =>
        Field.Complex(1, beams * antennas).OncePerBlock(windows?.Blocks ?? 1);

    /// <summary>Points the beams in the strongest directions of a sounding, which is [antenna][sample].</summary>
    public void Choose(LaneArray sounding)
    {
        _finder ??= new(antennas, beams);
        for (var group = 0; group < layout.Groups; group++)
        {
            LaneMatrix.GramOfRows(sounding.Complexes(group), antennas, _finder.Gram);
            _finder.Find(Weights.Complexes(group));
        }
    }

    /// <summary>Makes rounded weights orthonormal again, so that the beams' noise stays white.</summary>
    public void Orthonormalize()
    {
        for (var group = 0; group < layout.Groups; group++)
        {
            StrongDirections.Orthonormalize(Weights.Complexes(group), antennas);
        }
    }

    /// <summary>Takes each array with a row for each antenna to one with a row for each beam, or the other way.</summary>
    public void Map(MessageArray[] from, MessageArray[] to, bool toBeams)
    {
        for (var place = 0; place < from.Length; place++)
        {
            if ((from[place], to[place]) is not (LaneArray source, LaneArray target))
            {
                MapPilots(((FrameValues)from[place]).Complexes, ((FrameValues)to[place]).Complexes, toBeams);
                continue;
            }

            for (var row = 0; row < (source.Field.PerBlock ? layout.Groups : layout.Tiles); row++)
            {
                Map(source.Field.PerBlock ? row : layout.GroupOf(row), source.Complexes(row), target.Complexes(row), toBeams,
                    !toBeams);
            }
        }
    }

    /// <summary>Multiplies a group's matrix of [antenna][column] by BᴴB, which leaves the part that the beams hear.</summary>
    public void Project(int group, Span<ComplexLanes> matrix) => Map(group, matrix, matrix, toBeams: true, toAntennas: true);

    [MethodImpl(Lanes.Kernel)]
    private void Map(int group, Span<ComplexLanes> from, Span<ComplexLanes> to, bool toBeams, bool toAntennas)
    {
        Span<ComplexLanes> input = (toBeams ? _atAntennas : _atBeams).Span, output = (toAntennas ? _atAntennas : _atBeams).Span;
        for (int column = 0, columns = from.Length / input.Length; column < columns; column++)
        {
            for (var row = 0; row < input.Length; row++)
            {
                input[row] = from[(row * columns) + column];
            }

            if (toBeams)
            {
                LaneMatrix.Times(Weights.Complexes(group), _atAntennas.Span, _atBeams.Span);
            }

            if (toAntennas)
            {
                LaneMatrix.AdjointTimes(Weights.Complexes(group), _atBeams.Span, _atAntennas.Span);
            }

            for (var row = 0; row < output.Length; row++)
            {
                to[(row * columns) + column] = output[row];
            }
        }
    }

    /// <summary>The same for a slot's pilot symbols, which are [row][symbol][subcarrier].</summary>
    [MethodImpl(Lanes.Kernel)]
    private void MapPilots(Span<Vector2> from, Span<Vector2> to, bool toBeams)
    {
        var weights = new Vector2[Weights.SeriesLength / 2];
        Weights.Read(MemoryMarshal.Cast<Vector2, float>(weights.AsSpan()));
        var (subcarriers, length) = (windows!.Grid.Subcarriers, from.Length / (toBeams ? antennas : beams));
        to.Clear();
        for (var at = 0; at < weights.Length; at++)
        {
            var (first, beam, antenna) = (at / antennas / beams * windows.Subcarriers, at / antennas % beams, at % antennas);
            var (re, im) = (weights[at].X, toBeams ? weights[at].Y : -weights[at].Y);
            for (var start = first; start < first + length; start += subcarriers)
            {
                var source =
                    from.Slice(((toBeams ? antenna : beam) * length) + start, Math.Min(windows.Subcarriers, subcarriers - first));
                var target = to[(((toBeams ? beam : antenna) * length) + start)..];
                for (var i = 0; i < source.Length; i++)
                {
                    target[i] += (re * source[i]) + (im * new Vector2(-source[i].Y, source[i].X));
                }
            }
        }
    }
}
