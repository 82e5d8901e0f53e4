namespace DbpCluster.Phy.Numerics;

/// <summary>Brings H, y and N0 into the range in which single-precision detectors neither overflow nor divide by zero.</summary>
/// <param name="Gain">What H and y are multiplied by: a power of two, so that no digit changes.</param>
/// <param name="NoiseVariance">The N0 to detect with, after the gain.</param>
internal readonly record struct SignalScale(double Gain, float NoiseVariance)
{
    /// <summary>The largest magnitude of y after the gain: 60 dB above the strongest noise.</summary>
    public const double LargestSample = 1e10;

    /// <summary>The largest N0 after the gain.</summary>
    public const double LargestNoiseVariance = LargestNoiseAmplitude * LargestNoiseAmplitude;

    // Above 100 dB the rounding of y is no longer small beside the noise, so a detector must not believe more.
    private const double HighestSnr = 1e10;
    private const double LargestNoiseAmplitude = 1e7;

    /// <param name="channelRms">The root mean square of H's entries.</param>
    /// <param name="noiseVariance">N0.</param>
    /// <param name="users">K.</param>
    public static SignalScale For(double channelRms, double noiseVariance, int users)
    {
        var noiseAmplitude = Math.Sqrt(noiseVariance);
        var reference = Math.Max(channelRms, noiseAmplitude / LargestNoiseAmplitude);
        if (reference < 1e-300)
        {
            return new SignalScale(1, 1);
        }

        var gain = Math.ScaleB(1, -(int)Math.Round(Math.Log2(reference)));
        var floor = users * Math.Pow(channelRms * gain, 2) / HighestSnr;
        return new SignalScale(gain, (float)Math.Max(Math.Pow(noiseAmplitude * gain, 2), floor));
    }
}
