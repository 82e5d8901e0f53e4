using DbpCluster.Emulation.Results;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Formatting;

namespace DbpCluster.Reporting.Tables;

/// <summary>What a reader must know before trusting a receiver's curve, as sentences for the terminal and the page.</summary>
internal static class ResultWarnings
{
    /// <summary>Follows the name of a receiver with one cluster, wherever its traffic could pass for a saving.</summary>
    public const string OneCluster = "has one cluster, so it is a centralized base station and saves no traffic. "
        + "The traffic that brings all samples to that cluster is not counted.";

    // A calibrated |z − x|²/γ has a standard deviation of about 1, so the mean of this many is within a few percent of 1.
    private const long EnoughBeliefs = 1000;
    private const double Underconfident = 0.5;

    /// <summary>The first so many of all these curves, and then a sentence that counts the rest.</summary>
    /// <remarks>Warnings that differ only in their MCS and their numbers are shown once.</remarks>
    public static IEnumerable<string> Of(IEnumerable<CurveSummary> curves, int most)
    {
        var all = curves.SelectMany(Of, (curve, warning) => (Group: McsGroup.IdOf(curve), Text: warning)).ToList();
        List<string> shown =
            [.. all.DistinctBy(one => (one.Group, string.Concat(one.Text.Where(char.IsLetter)))).Take(most).Select(one => one.Text)];
        return shown.Count == all.Count ? shown
            : shown.Append($"There are {Display.Count(all.Count - shown.Count)} more such warnings in {RunFiles.Record}.");
    }

    /// <summary>Plain text that includes the receiver's name: the caller escapes it.</summary>
    public static IEnumerable<string> Of(CurveSummary summary)
    {
        var name = summary.Name;
        if (new[] { Floor(summary), Miscalibration(summary) }.OfType<string>().ToList() is [_, ..] faults)
        {
            yield return $"{name}: {string.Join(". Also, ", faults)}."
                + (summary.IsExternal ? "" : ReceiverAdvice.Sentence(summary.Scenario, summary.Receiver))
                + (summary.Scenario is { IsSelective: true, Coherence: > 1 }
                    ? " The cause can also be that H varies within carrier.csi_block. Then only a smaller block helps."
                    : "");
        }

        // Guessing gets half of them right, to within a few percent of so many.
        if (IsUsersOwn(summary)
            && summary.Points.Any(point => point.Counts is { UncodedBits: >= EnoughBeliefs, UncodedBer: > 0.6 }))
        {
            yield return $"{name}: most of its bits are wrong, so a sign is flipped. An LLR is ln P(0) / P(1).";
        }
        else if (summary.OnlyGuesses)
        {
            yield return $"{name}: at {Display.Level(summary.Points[^1])} it does no better than guessing."
                + (IsUsersOwn(summary) ? " Look for a missing conjugate, or swapped axes." : "");
        }

        if (summary.Points.Sum(point => point.Counts.ErasedBeliefs ?? 0) is > 0 and var erased)
        {
            var beliefs = summary.Points.Sum(point => point.Counts.UncodedBits) / summary.Scenario.Constellation.BitsPerSymbol;
            yield return $"{name}: {Display.Count(erased)} of {Display.Count(beliefs, "belief")} were erased, "
                + "so their LLRs are 0 and calibration leaves them out.";
        }

        if (summary.Traffic.ClippedValues > 0)
        {
            yield return $"{name}: {Display.Count(summary.Traffic.ClippedValues, "value")} clipped in the format "
                + $"{summary.Receiver.Format.Name}. Use a wider format.";
        }

        if (summary.DegradedFrames > 0)
        {
            yield return $"{name}: {Display.Count(summary.DegradedFrames, "degraded frame")}, in which a cluster was missing. "
                + "Their errors and their traffic come from the remaining antennas only.";
        }
    }

    private static string? Floor(CurveSummary summary) => summary.Floor is var (from, to)
        ? $"its curve flattens into an error floor (BER {Display.Rate(from.Counts.Ber)} at {Display.Level(from)}, "
            + $"and {Display.Rate(to.Counts.Ber)} at {Display.Level(to)})"
        : null;

    /// <summary>Names the point whose beliefs are least to be trusted. Null where all are calibrated.</summary>
    private static string? Miscalibration(CurveSummary summary)
    {
        var worst = summary.Points.Where(IsMiscalibrated).MaxBy(point => Math.Abs(Math.Log(point.Counts.Calibration!.Value)));
        if (worst?.Counts.Calibration is not { } calibration)
        {
            return null;
        }

        var fault = calibration < 1 ? "state a variance that is far too large" : "are overconfident";
        return $"its beliefs {fault} (calibration {Display.Amount(calibration)} at {Display.Level(worst)}, "
            + $"where 1 is right), so decoding needs a higher {worst.Axis.Name}"
            + (IsUsersOwn(summary) ? ". Its variance should be that of the complex error z - x" : "");
    }

    private static bool IsUsersOwn(CurveSummary summary) => summary.IsExternal || !summary.Receiver.Detector.Kind.IsBuiltIn;

    // Where not one bit is wrong even before decoding, as at an SNR that only rounding limits, there is nothing to improve.
    private static bool IsMiscalibrated(PointResult point) =>
        point.Counts is { BeliefCount: >= EnoughBeliefs, UncodedBitErrors: > 0 } counts
        && (counts.IsOverconfident || (counts.Calibration < Underconfident && counts.BitErrors > 0));
}
