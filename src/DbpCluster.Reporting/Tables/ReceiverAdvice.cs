using DbpCluster.Emulation.Formats;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy.Exchanges;

namespace DbpCluster.Reporting.Tables;

/// <summary>What to change in a receiver with an error floor or wrong variances.</summary>
/// <remarks>Each was measured to help: docs/detectors.md has the cases, and a test follows the advice in each.</remarks>
internal static class ReceiverAdvice
{
    // Finer converters distort at more than 40 dB below an antenna's power.
    private const int MostBitsWithFloor = 8;

    /// <summary>Keys of a receiver, each choice as YAML's <c>a: 1, b: 2</c>.</summary>
    /// <remarks>No detector undoes the rounding of a short format, so with one all advice includes the full one.</remarks>
    private static IEnumerable<string> For(Scenario scenario, Receiver receiver) =>
        receiver.Format == NumberFormat.F32 || !receiver.Detector.UsesFormat
        ? OfDetector(scenario, receiver)
        : OfDetector(scenario, receiver).Select(keys => $"{keys}, format: f32").Prepend("format: f32");

    private static IEnumerable<string> OfDetector(Scenario scenario, Receiver receiver)
    {
        var detector = receiver.Detector;
        if (scenario.FrontEndOf(receiver) is { Interferers: > 0, Whitens: false })
        {
            yield return "whiten: true";
            yield break;
        }
        if (receiver.Beams < Math.Min(scenario.ClustersOf(receiver).Sizes.Min(), scenario.StreamCount))
        {
            yield return $"beams: {Math.Min(scenario.ClustersOf(receiver).Sizes.Min(), scenario.StreamCount)}";
            yield break;
        }

        // A cluster with no more antennas than users cannot separate them alone, whichever detector it runs.
        var isCrowded = !detector.RunsAtFusion && scenario.ClustersOf(receiver).Sizes.Max() <= scenario.StreamCount;
        if (scenario.IsDownlink)
        {
            if (scenario.Antennas >= scenario.StreamCount && !(detector.RunsAtFusion && detector.Kind.SeparatesUsers))
            {
                yield return "precoder: mmse, exchange: gram";
            }

            yield break;
        }

        if (scenario.Antennas < scenario.StreamCount
            || detector is { Name: "ep", RunsAtFusion: true } or { Kind.IsBuiltIn: false })
        {
            yield break;
        }

        var needsAllAntennas =
            isCrowded || detector.RunsAtFusion || detector.Name == "ep" || detector.Exchange == ExchangeChoice.Consensus;
        yield return $"detector: ep, exchange: {(needsAllAntennas ? "gram" : "per-user")}";
    }

    /// <summary>The advice as a sentence with a space before it, or nothing where none is known.</summary>
    public static string Sentence(Scenario scenario, Receiver receiver) =>
        (For(scenario, receiver).Select(keys => $"'{keys}'").ToList() is [_, ..] choices
                ? $" Try {string.Join(", and if that is not enough, ", choices)}."
            : scenario.Antennas < scenario.StreamCount
                ? $" There are more {(scenario.Layers > 1 ? "streams" : "users")} than antennas."
            : "")
        + (scenario.FrontEndOf(receiver).AdcBits is <= MostBitsWithFloor and var bits
            ? $" The {bits}-bit converters can also be the cause. Then only a higher adc_bits helps."
            : "")
        + (scenario is { CsiAge.Ticks: > 0, Speeds.AreAllZero: false }
            ? " The users' motion can also be the cause. Then only a lower csi_age helps." : "");
}
