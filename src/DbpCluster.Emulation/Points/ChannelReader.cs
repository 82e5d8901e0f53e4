using System.Numerics;
using System.Runtime.InteropServices;
using DbpCluster.Arrays.Channels;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Yaml;
using DbpCluster.Phy;
using DbpCluster.Phy.Channels.Stored;

namespace DbpCluster.Emulation.Points;

/// <summary>A scenario's channel, as it was read from its file.</summary>
/// <param name="Rows">Its values.</param>
/// <param name="Order">That of its axes.</param>
/// <param name="Cautions">Sentences on whatever suggests that it is not the one meant.</param>
internal sealed record LoadedChannel(ChannelRows Rows, string Order, IReadOnlyList<string> Cautions);

/// <summary>Reads one array of a channel file, and takes the scale out of it so that it fits single precision.</summary>
/// <param name="source">Names the file and the array.</param>
/// <param name="mostHeldValues">
/// A channel of up to so many values is scaled once. A larger one is scaled as it is used, to hold it only once.
/// </param>
internal sealed class ChannelReader(Scenario source, long mostHeldValues = 4 << 20) : IDisposable
{
    private readonly string _path = source.Files.First();
    private readonly Dictionary<object, (ChannelRows Rows, bool IsReal)> _readings = [];
    private ChannelFile? _file;

    /// <summary>The channel of a scenario that names this array. Scenarios that read it alike share their rows.</summary>
    public LoadedChannel Read(Scenario scenario)
    {
        _file ??= new(_path, (string?)source.ChannelOptions.Get(StoredChannel.Variable));
        var array = _file.Read(
            StoredChannel.AxesOf(scenario), scenario.Antennas, scenario.Users, scenario.Grid.Subcarriers, scenario.Interferers,
            scenario.Layers);
        if (!_readings.TryGetValue(array.Identity, out var reading))
        {
            reading = _readings[array.Identity] = Scale(array, scenario.IsSelective);
        }

        var (rows, isReal) = reading;
        return new(rows, YamlSyntax.List(array.Axes), [.. ChannelCautions.Of(scenario, array, rows, isReal)]);
    }

    public void Dispose() => _file?.Dispose();

    private (ChannelRows Rows, bool IsReal) Scale(ChannelArray array, bool isSelective)
    {
        var (sizes, column, isReal) = (new double[array.Matrices * array.Columns], new Complex[array.Antennas], true);
        for (var index = 0; index < sizes.Length; index++)
        {
            array.CopyColumn(index / array.Columns, index % array.Columns, 0, column);
            sizes[index] = Rms(MemoryMarshal.Cast<Complex, double>(column)) * Math.Sqrt(2);
            isReal = isReal && Array.TrueForAll(column, entry => entry.Imaginary == 0);
        }

        var rms = Rms(sizes);
        if (!(rms > 0 && double.IsFinite(rms)))
        {
            throw new BadInputException(
                $"{_path}: {array.Variable} is {(rms == 0 ? "all zeros" : "too large to square")}, so it is no channel. "
                + "Name another array with channel.variable.");
        }

        var rows = new FileRows(array, sizes, rms) { Band = isSelective ? BandOf(array, sizes, rms) : null };
        var values = sizes.Length * ((2L * array.Antennas) + 1);
        return (values <= mostHeldValues ? Held(rows, array.Antennas) : rows, isReal);
    }

    /// <summary>Each user of a sample counts alike in the correlation, however weak it is.</summary>
    private static StoredBand BandOf(ChannelArray array, double[] sizes, double rms)
    {
        var (subcarriers, users) = (array.Subcarriers, array.Columns);
        var levels = Enumerable.Range(0, array.Samples * users).Select(at => Rms(
            [.. Enumerable.Range(at / users * subcarriers, subcarriers).Select(
                matrix => sizes[(matrix * users) + (at % users)])]))
            .Select(level => level > 0 ? level : rms).ToArray();
        return StoredBand.Measure(subcarriers, levels.Length * array.Antennas, (response, subcarrier) =>
        {
            var (at, antenna) = Math.DivRem(response, array.Antennas);
            return array[(at / users * subcarriers) + subcarrier, antenna, at % users] / levels[at];
        });
    }

    private static HeldRows Held(ChannelRows rows, int antennas)
    {
        var values = new List<float>();
        foreach (var piece in rows.Pieces(0, antennas))
        {
            values.AddRange(piece.Span);
        }

        return HeldRows.Over(values.ToArray(), rows.Users, rows.Amplitudes.Length, 0, rows.Rms) with { Band = rows.Band };
    }

    // Scaled by the largest value first, so that no square overflows or vanishes.
    private static double Rms(ReadOnlySpan<double> values)
    {
        double largest = 0, sum = 0;
        foreach (var value in values)
        {
            largest = Math.Max(largest, Math.Abs(value));
        }

        foreach (var value in values)
        {
            sum += value / largest * (value / largest);
        }

        return largest == 0 ? 0 : largest * Math.Sqrt(sum / values.Length);
    }

    /// <summary>The file's own values, each divided by the RMS of its column when it is asked for.</summary>
    private sealed record FileRows(ChannelArray Source, double[] Sizes, double Rms)
        : ChannelRows(Source.Columns, Rms, Array.ConvertAll(Sizes, size => (float)(size / Rms)))
    {
        public override void CopyColumn(int column, int firstAntenna, Span<float> destination)
        {
            Span<Complex> entries = stackalloc Complex[destination.Length / 2];
            Source.CopyColumn(column / Users, column % Users, firstAntenna, entries);
            for (var i = 0; i < entries.Length; i++)
            {
                Scale(entries[i], Sizes[column], destination[(2 * i)..]);
            }
        }

        public override void CopyRow(int antenna, int firstColumn, Span<float> destination)
        {
            for (int i = 0, column = firstColumn; i < destination.Length; i += 2, column++)
            {
                Scale(Source[column / Users, antenna, column % Users], Sizes[column], destination[i..]);
            }
        }

        private static void Scale(Complex entry, double size, Span<float> pair) =>
            (pair[0], pair[1]) = size > 0 ? ((float)(entry.Real / size), (float)(entry.Imaginary / size)) : (0, 0);
    }
}
