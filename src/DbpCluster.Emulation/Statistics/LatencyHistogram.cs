namespace DbpCluster.Emulation.Statistics;

/// <summary>Percentiles to within 1%, in memory that does not grow with the number of frames.</summary>
internal sealed class LatencyHistogram
{
    private const double ShortestMs = 1e-3;
    private const double Growth = 1.02;

    // From a microsecond to five hours.
    private readonly long[] _bins = new long[1200];
    private long _count;

    public void Add(TimeSpan latency)
    {
        _bins[(int)Math.Clamp(Math.Log(latency.TotalMilliseconds / ShortestMs, Growth), 0, _bins.Length - 1)]++;
        _count++;
    }

    /// <summary>The latency that this share of the frames did not exceed, or null before the first frame.</summary>
    public double? PercentileMs(double share)
    {
        long seen = 0;
        for (var bin = 0; bin < _bins.Length && _count > 0; bin++)
        {
            seen += _bins[bin];
            if (seen >= share * _count)
            {
                return ShortestMs * Math.Pow(Growth, bin + 0.5);
            }
        }

        return null;
    }
}
