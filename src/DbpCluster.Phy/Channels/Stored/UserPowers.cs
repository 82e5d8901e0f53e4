using System.Collections.Concurrent;

namespace DbpCluster.Phy.Channels.Stored;

/// <summary>How a stored channel is scaled.</summary>
internal enum Normalization
{
    /// <summary>One scale for all, which gives the entries a mean power of 1.</summary>
    File,

    /// <summary>Each user to a mean power of 1 over the samples.</summary>
    UserMean,

    /// <summary>Each column to energy N.</summary>
    User,

    /// <summary>Each matrix to energy NK.</summary>
    Matrix,

    /// <summary>As stored.</summary>
    None,
}

/// <summary>How strong each user of a stored channel is, beside the mean of the whole file.</summary>
internal sealed class UserPowers
{
    private readonly ReadOnlyMemory<float> _amplitudes;
    private readonly double[] _means;
    private readonly ConcurrentDictionary<Normalization, float[]> _sorted = [];

    // The variance of the logarithm of a user's power from sample to sample, over all users.
    private readonly double _logVariance;

    /// <param name="stored">The channel.</param>
    /// <param name="amplitudes">Each column's RMS over the antennas in question.</param>
    /// <param name="subcarriers">A sample's power is the mean over the first so many.</param>
    public UserPowers(ChannelRows stored, ReadOnlyMemory<float> amplitudes, int subcarriers)
    {
        (Samples, Users) = (stored.Samples, stored.Users);
        _amplitudes = stored.Band is { } band ? OverBand(amplitudes, band.Subcarriers, subcarriers) : amplitudes;
        _means = new double[Users];
        double squares = 0, freedom = 0;
        for (var user = 0; user < Users; user++)
        {
            double count = 0, sum = 0, sumOfSquares = 0;
            for (var sample = 0; sample < Samples; sample++)
            {
                if (In(sample, user) is > 0 and var power && Math.Log(power) is var log)
                {
                    (count, sum, sumOfSquares) = (count + 1, sum + log, sumOfSquares + (log * log));
                    _means[user] += power / Samples;
                }
            }

            squares += sumOfSquares - (sum * sum / Math.Max(count, 1));
            freedom += Math.Max(count - 1, 0);
        }

        _logVariance = freedom > 0 ? squares / freedom : 0;
    }

    public int Samples { get; }

    public int Users { get; }

    /// <summary>A user's mean power at an antenna, in one sample.</summary>
    public double In(int sample, int user) => Math.Pow(_amplitudes.Span[(sample * Users) + user], 2);

    /// <summary>Its mean over all samples.</summary>
    public double Mean(int user) => _means[user];

    /// <summary>Its power without the fast fading, which is what a base station learns over time.</summary>
    /// <remarks>
    /// Fading alone gives the logarithm of a power over N antennas a variance of about 1/(N − 1/2). Where the samples differ no
    /// more than that, they are one user's, and this is its mean. Where they differ far more, each has a path loss of its own,
    /// and this is the sample's power. In between it is the linear estimate in decibels. So with very few antennas and a new
    /// path loss in each sample, it holds much of the fading too: such a file does not tell the two apart.
    /// </remarks>
    public double LargeScale(int sample, int user, int antennas)
    {
        var own = _logVariance > 0 ? Math.Max(1 - (1 / ((antennas - 0.5) * _logVariance)), 0) : 0;
        return In(sample, user) is > 0 and var power ? Mean(user) * Math.Pow(power / Mean(user), own) : 0;
    }

    /// <summary>Whether these powers, of one cluster, are further from the whole array's than fading would take them.</summary>
    /// <remarks>
    /// With n of N antennas and Rayleigh fading, the logarithm of the ratio has a mean of about 1/2N − 1/2n and a variance of
    /// about 1/(n − 1/2) − 1/(N − 1/2). The margin is some five standard errors of the measured mean square, plus 3 dB RMS,
    /// since correlated antennas fade together.
    /// </remarks>
    public bool DiffersFrom(UserPowers whole, int antennas, int arrayAntennas)
    {
        var squares = (
            from sample in Enumerable.Range(0, Samples)
            from user in Enumerable.Range(0, Users)
            where whole.In(sample, user) > 0
            select Math.Pow(Math.Log(In(sample, user) / whole.In(sample, user)), 2)).DefaultIfEmpty(0);
        var mean = (0.5 / arrayAntennas) - (0.5 / antennas);
        var ofFading = (mean * mean) + (1 / (antennas - 0.5)) - (1 / (arrayAntennas - 0.5));
        return squares.Average() > (ofFading * (1 + (12 / Math.Sqrt((double)Samples * Users)))) + Math.Pow(Math.Log(2), 2);
    }

    /// <summary>What a user's power in a sample is multiplied by, given the mean power of the users drawn with it.</summary>
    public double GainOf(Normalization normalization, int sample, int user, double meanOfMatrix)
    {
        var removed = normalization switch
        {
            Normalization.UserMean => Mean(user),
            Normalization.User => In(sample, user),
            Normalization.Matrix => meanOfMatrix,
            _ => 1,
        };
        return removed > 0 ? 1 / removed : 0;
    }

    /// <summary>Each user's large-scale power in each sample, in dB after scaling, from the weakest up.</summary>
    /// <remarks>Silent users are left out.</remarks>
    public float[] LevelsDb(Normalization normalization, int antennas) =>
        normalization == Normalization.User ? [0] : _sorted.GetOrAdd(normalization, _ =>
        {
            var levels =
                from sample in Enumerable.Range(0, Samples)
                let mean = Enumerable.Range(0, Users).Average(user => In(sample, user))
                from user in Enumerable.Range(0, Users)
                where In(sample, user) > 0
                select (float)(10 * Math.Log10(GainOf(normalization, sample, user, mean) * LargeScale(sample, user, antennas)));
            var sorted = levels.DefaultIfEmpty(0).ToArray();
            Array.Sort(sorted);
            return sorted;
        });

    private float[] OverBand(ReadOnlyMemory<float> columns, int band, int subcarriers)
    {
        var amplitudes = new float[Samples * Users];
        for (var at = 0; at < amplitudes.Length; at++)
        {
            var (sample, user) = Math.DivRem(at, Users);
            amplitudes[at] = (float)Math.Sqrt(Enumerable.Range(sample * band, subcarriers)
                .Average(matrix => Math.Pow(columns.Span[(matrix * Users) + user], 2)));
        }

        return amplitudes;
    }
}
