namespace DbpCluster.Emulation.Results;

/// <summary>The end of a curve that has stopped falling as the SNR rises.</summary>
/// <remarks>
/// No sound link improves more slowly than one antenna in Rayleigh fading. So each BER is turned into the SNR at which that
/// antenna would have it, and a curve is flat where this gains less than half of the true step, even between the most
/// favourable ends of the two intervals.
/// </remarks>
internal sealed record ErrorFloor(PointResult From, PointResult To)
{
    private const double LeastGainPerDb = 0.5;

    /// <summary>The shortest flat part up to the last point, or null. The points come by rising SNR.</summary>
    public static ErrorFloor? Of(IReadOnlyList<PointResult> curve)
    {
        if (curve is not [.., var last])
        {
            return null;
        }

        var best = RayleighSnrDb(last.Interval.Low);
        var from = curve.SkipLast(1)
            .LastOrDefault(point => best - RayleighSnrDb(point.Interval.High) < LeastGainPerDb * (last.SnrDb - point.SnrDb));
        return from is null ? null : new ErrorFloor(from, last);
    }

    /// <summary>Whether the last two points fall as a sound link's do. They share frames, so need no interval.</summary>
    public static bool IsStillFalling(IReadOnlyList<PointResult> curve) => curve is [.., var before, var last]
        && RayleighSnrDb(last.Counts.Ber) - RayleighSnrDb(before.Counts.Ber) >= LeastGainPerDb * (last.SnrDb - before.SnrDb);

    /// <summary>The inverse of BER = (1 - √(γ/(1 + γ)))/2, the error rate of BPSK.</summary>
    private static double RayleighSnrDb(double ber) =>
        ber >= 0.5 ? double.NegativeInfinity : 10 * Math.Log10(Math.Pow(1 - (2 * ber), 2) / (4 * ber * (1 - ber)));
}
