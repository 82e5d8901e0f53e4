using DbpCluster.Emulation.Formats;
using DbpCluster.Emulation.Results;
using DbpCluster.Phy;
using DbpCluster.Phy.Detection;
using DbpCluster.Reporting.Folders;

namespace DbpCluster.Reporting.Tables;

/// <summary>What a reader must know before trusting a receiver's curve, as sentences for the terminal and the page.</summary>
internal static class ResultWarnings
{
    // A calibrated |z − x|²/γ has a standard deviation of about 1, so the mean of this many is within a few percent of 1.
    private const long EnoughBeliefs = 1000;
    private const double Overconfident = 1.5;
    private const double Underconfident = 0.5;

    /// <summary>Plain text that includes the receiver's name: the caller escapes it.</summary>
    public static IEnumerable<string> Of(ReceiverSummary summary)
    {
        var name = summary.Receiver.Name;
        if (Miscalibration(summary) is { } miscalibration)
        {
            yield return miscalibration;
        }

        if (summary.Traffic.ClippedValues > 0)
        {
            yield return $"{name}: {Figures.Count(summary.Traffic.ClippedValues, "value")} clipped in the format {summary.Receiver.Format.Name}. "
                + "A wider format holds more.";
        }

        if (summary.DegradedFrames > 0)
        {
            yield return $"{name}: {Figures.Count(summary.DegradedFrames, "degraded frame")}, fused without every cluster. "
                + "Their errors are those of the remaining antennas.";
        }
    }

    /// <summary>Names the point whose beliefs are least to be trusted, and the cures. Null where all are calibrated.</summary>
    public static string? Miscalibration(ReceiverSummary summary)
    {
        if (summary.Points.Where(IsMiscalibrated).MaxBy(point => Math.Abs(Math.Log(point.Counts.Calibration!.Value))) is not { } worst)
        {
            return null;
        }

        var calibration = worst.Counts.Calibration;
        var fault = calibration < 1 ? "claim far more variance than they have" : "are overconfident";
        var cures = Cures(summary).ToList();
        return $"{summary.Receiver.Name}: its beliefs {fault} (calibration {Figures.Amount(calibration)} at {Figures.Snr(worst.SnrDb)} dB, "
            + "where 1 is right), which costs decibels once decoded. "
            + (summary.IsExternal ? "Its variance should be that of the complex error z - x."
                : $"Try {string.Join(", ", cures.SkipLast(1))}{(cures.Count > 1 ? " or " : "")}{cures[^1]}.");
    }

    // Where not one bit is wrong even before decoding, as at an SNR that only rounding limits, there is nothing to cure.
    private static bool IsMiscalibrated(PointResult point) => point.Counts is { Opinions: >= EnoughBeliefs, UncodedBitErrors: > 0 } counts
        && (counts.Calibration is > Overconfident or double.NaN || (counts.Calibration < Underconfident && counts.BitErrors > 0));

    private static IEnumerable<string> Cures(ReceiverSummary summary)
    {
        var detector = summary.Receiver.Detector;
        var options = detector.Options;
        (bool Suits, string Cure)[] cures =
        [
            (summary.Receiver.Format != NumberFormat.F32, "a wider format"),
            (options.Transform == Transform.None, "'transform: svd'"),
            (options.Damping is not null, options.Damping > 0.7 ? "'damping: 0.7'" : "a smaller 'damping'"),
            (options.Iterations < DetectorChoice.MostIterations, "more iterations"),
            (detector.Name != "ep", "the detector ep"),
            (detector.Name == "ep", "the detector mmse"),
        ];
        return cures.Where(cure => cure.Suits).Select(cure => cure.Cure);
    }
}
