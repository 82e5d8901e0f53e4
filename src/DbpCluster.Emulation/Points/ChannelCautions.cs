using System.Numerics;
using DbpCluster.Arrays;
using DbpCluster.Arrays.Channels;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Yaml;
using DbpCluster.Phy.Channels.Stored;
using MathNet.Numerics.LinearAlgebra;

namespace DbpCluster.Emulation.Points;

/// <summary>Looks for signs that a channel file was meant otherwise than it was read.</summary>
internal static class ChannelCautions
{
    private const int MatricesTried = 16;

    // Of the Gram matrix of unit columns. Values that were stored in single precision leave about 1e-14.
    private const double LeastEigenvalue = 1e-11;

    /// <summary>A sentence for each doubt.</summary>
    /// <exception cref="BadFileException">No axes were given, and one that was taken for samples seems to hold paths.</exception>
    public static IEnumerable<string> Of(Scenario scenario, ChannelArray array, ChannelRows rows, bool isReal)
    {
        var (file, areAxesGiven) = (Path.GetFileName(scenario.Files.First()), StoredChannel.AxesOf(scenario) is not null);
        var subject = $"The channel '{Wording.Excerpt(array.Variable)}' in {file}";
        if (!HasFullRank(array, scenario.StreamCount))
        {
            var fault = $"{subject}, read as {Order(array)}, has no matrix of full rank, so its users cannot be told apart.";
            var summed = array.Axes.Contains(ChannelArray.Path) || array.Kept is not null ? null : array.Axes.Index()
                .Where(axis => axis.Item == ChannelArray.Sample).Select(axis => array.WithPathsAt(axis.Index))
                .FirstOrDefault(other => HasFullRank(other, scenario.StreamCount));
            fault += summed is null
                ? ""
                : $" Summed over one axis, it has full rank. If that axis holds paths, give channel.axes: {Order(summed)}.";
            yield return summed is null || areAxesGiven ? fault : throw new BadFileException(fault);
        }
        else if (!areAxesGiven && array.LikeliestPathAxis is { } place)
        {
            yield return $"{subject} is read as {array.Samples:N0} samples of {array.Users} users, over several axes. "
                + $"If one holds paths, sum them, as with channel.axes: {Order(array.WithPathsAt(place))}. "
                + $"Otherwise give {Order(array)}.";
        }
        else if (array.HasOtherReadings)
        {
            yield return $"{subject} is read as {array.Samples:N0} samples of {array.Users} users, but its shape allows another "
                + $"order. If an axis holds paths, call it path. Otherwise confirm it with channel.axes: {Order(array)}.";
        }

        if (scenario.Layers > 1 && !array.Axes.Contains(ChannelArray.Layer) && array.Users > scenario.Users)
        {
            yield return $"{subject} has no axis of layers, so each {scenario.Layers} neighbours along its user axis are taken "
                + "as one user. If an axis holds the layers, call it layer in channel.axes.";
        }

        if (array.Skipped is not (0, 0) and var (samples, users))
        {
            yield return $"{subject} has missing values, so the run skips {samples:N0} of "
                + $"{samples + array.Samples:N0} samples and {users:N0} of {users + array.Users:N0} users.";
        }

        if (scenario is { HasCarrier: true, IsSelective: false } && !areAxesGiven
            && array.Axes.Count(axis => axis == ChannelArray.Sample) > 1)
        {
            yield return $"{subject} is read without subcarriers. If an axis holds them, call it subcarrier in channel.axes.";
        }

        if (isReal)
        {
            yield return $"{subject} is purely real. If it is one of two parts, name both, as in channel.variable: 'A,B'. "
                + "If an axis holds the parts, call it part in channel.axes.";
        }

        if (rows.Amplitudes.Span.Count(0f) is > 0 and var silent)
        {
            yield return $"{subject} has {silent:N0} of its {rows.Amplitudes.Length:N0} columns all zero, as where a file was "
                + "never written. Half of such a user's bits are wrong at any SNR.";
        }
    }

    private static string Order(ChannelArray array) => YamlSyntax.List(array.Axes);

    /// <summary>Whether one of some matrices, from all over the file, has a rank that is enough for so many users.</summary>
    private static bool HasFullRank(ChannelArray array, int users) => Spread(array.Matrices, MatricesTried).Any(matrix =>
    {
        var columns = Spread(array.Columns, 2 * users).Select(user => Column(array, matrix, user))
            .Where(column => column.InfinityNorm() > 0).Select(column => (column / column.InfinityNorm()).Normalize(2)).ToList();
        if (columns.Count == 0)
        {
            return false;
        }

        var h = Matrix<Complex>.Build.DenseOfColumnVectors(columns);
        var rank = h.ConjugateTransposeThisAndMultiply(h).Evd(Symmetricity.Hermitian).EigenValues
            .Count(value => value.Real > LeastEigenvalue);
        return rank >= Math.Min(Math.Min(users, columns.Count), array.Antennas);
    });

    private static MathNet.Numerics.LinearAlgebra.Vector<Complex> Column(ChannelArray array, int matrix, int user) =>
        CreateVector.Dense(array.Antennas, antenna => array[matrix, antenna, user]);

    /// <summary>At most so many of the numbers below the count, in even steps.</summary>
    private static IEnumerable<int> Spread(int count, int most) =>
        Enumerable.Range(0, Math.Min(count, most)).Select(step => (int)((long)step * count / Math.Min(count, most)));
}
