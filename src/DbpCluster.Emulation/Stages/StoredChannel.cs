using DbpCluster.Arrays;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy;
using DbpCluster.Phy.Channels;

namespace DbpCluster.Emulation.Stages;

/// <summary>Reads a scenario's channel file, and takes the scale out of it so that it fits single precision.</summary>
internal static class StoredChannel
{
    public static ChannelRows Load(Scenario scenario)
    {
        var (path, variable, axes) = (scenario.Channel.Path ?? "", scenario.Channel.Variable, scenario.Channel.Axes);
        var array = ChannelFile.Load(path, variable, axes, scenario.Antennas, scenario.Users);
        var columns = array.Samples * array.Users;
        var (sizes, column) = (new double[columns], new double[2 * array.Antennas]);
        var entries = new float[2 * array.Antennas * columns];
        for (var index = 0; index < columns; index++)
        {
            for (var antenna = 0; antenna < array.Antennas; antenna++)
            {
                var entry = array[index / array.Users, antenna, index % array.Users];
                (column[2 * antenna], column[(2 * antenna) + 1]) = (entry.Real, entry.Imaginary);
            }

            sizes[index] = Rms(column) * Math.Sqrt(2);
            for (var i = 0; i < column.Length && sizes[index] > 0; i++)
            {
                entries[(2 * ((i / 2 * columns) + index)) + (i % 2)] = (float)(column[i] / sizes[index]);
            }
        }

        var rms = Rms(sizes);
        return rms > 0 && double.IsFinite(rms)
            ? new ChannelRows(array.Users, 0, rms, sizes.Select(size => (float)(size / rms)).ToArray(), entries)
            : throw new BadInputException(
                $"{path}: {array.Variable} is {(rms == 0 ? "all zeros" : "too large to square")}, so it is no channel. Name another array with channel.variable.");
    }

    // Scaled by the largest value first, so that no square overflows or vanishes.
    private static double Rms(double[] values)
    {
        var largest = values.Max(Math.Abs);
        return largest == 0 ? 0 : largest * Math.Sqrt(values.Average(value => value / largest * (value / largest)));
    }
}
