using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Drops;

/// <summary>The powers at an antenna, at the scale of the observations.</summary>
/// <param name="Powers">Each stream's mean received power.</param>
/// <param name="Noise">The variance of the thermal noise.</param>
/// <param name="BelievedNoise">The N0 that the detectors are given for it: see <see cref="SignalScale"/>.</param>
internal sealed record PowerLevels(double[] Powers, double Noise, float BelievedNoise)
{
    public float[] Amplitudes => field ??= Array.ConvertAll(Powers, power => (float)Math.Sqrt(power));

    /// <summary>The mean of the further white noise that the front end adds to the pilots. H's estimator allows for it.</summary>
    public double FrontEndNoise { get; init; }

    public float NoiseAmplitude { get; } = (float)Math.Sqrt(Noise);

    /// <summary>With each stream's power multiplied by its factor.</summary>
    public PowerLevels Times(double[] factors) => new([.. Powers.Zip(factors, (a, b) => a * b)], Noise, BelievedNoise);

    /// <param name="channelRms">The root mean square of H's entries.</param>
    /// <param name="powers">Each stream's mean power.</param>
    /// <param name="snrDb">K/N0.</param>
    public static PowerLevels At(double channelRms, IReadOnlyList<double> powers, double snrDb)
    {
        var noise = powers.Count / Math.Pow(10, snrDb / 10);
        var scale = SignalScale.For(channelRms, noise, powers.Count);
        return new(
            [.. powers.Select(power => power * Math.Pow(channelRms * scale.Gain, 2))],
            Math.Pow(Math.Sqrt(noise) * scale.Gain, 2), scale.NoiseVariance);
    }
}
