using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Yaml;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.FrontEnd;

namespace DbpCluster.Emulation.ScenarioFiles;

/// <summary>Checks a receiver's covariance, its beams and its passes against the system.</summary>
internal static class SplitChecks
{
    /// <summary>Refuses the receiver for its first fault.</summary>
    public static void Check(Section top, Scenario scenario, Receiver receiver, Section keys)
    {
        if (Faults(scenario, receiver).FirstOrDefault() is (string message, { } involved))
        {
            Place? PlaceOf(ValueKey key) => (key.Path == key.Name ? keys.PlaceOf(key) : null) ?? top.Around(key).PlaceOf(key);
            throw top.Conflict(message, [.. involved.Select(PlaceOf)]);
        }
    }

    /// <summary>Why the receiver cannot run, each time with the keys that decide it.</summary>
    public static IEnumerable<(string Message, ValueKey[] Keys)> Faults(Scenario scenario, Receiver receiver)
    {
        var (covariance, exchange) = (scenario.CovarianceOf(receiver), receiver.Detector.Exchange);
        if (receiver.Given.Find(FrontEndKeys.Covariance.Name) is Covariance.Joint && exchange != ExchangeChoice.Gram)
        {
            yield return (
                $"covariance: joint needs the exchange gram, but this receiver has {exchange}. "
                    + (receiver.Detector.SendsReception
                    ? "Give local: its front end is at fusion, so that is already the whole array's."
                    : "Give exchange: gram, with a detector such as mmse or ep, or covariance: local."),
                [FrontEndKeys.Covariance, ReceiverKeys.Exchange]);
        }

        if (covariance is Covariance.Local or Covariance.Joint && scenario.ResidualSamples <= scenario.Interferers)
        {
            yield return (
                $"interference.samples is {scenario.ResidualSamples}, but it takes more samples than interferers "
                + $"({scenario.Interferers}) to estimate their covariance. "
                + (scenario.Interferers < FrontEndKeys.MostSamples
                    ? $"Give at least {scenario.Interferers + 1}, or set covariance to known."
                    : "Lower interference.count, or set covariance to known."),
                [FrontEndKeys.Samples, FrontEndKeys.Count, FrontEndKeys.Covariance]);
        }

        if (scenario.DirectionsOf(receiver) is { } directions && directions >= scenario.ResidualSamples)
        {
            yield return (
                $"directions is {directions}, but must be below interference.samples, which is {scenario.ResidualSamples}.",
                [FrontEndKeys.Directions, FrontEndKeys.Samples]);
        }

        foreach (var fault in (receiver.HasBeams ? OfBeams(scenario, receiver) : [])
            .Concat(receiver.Passes > 1 ? PassChecks.Faults(scenario, receiver) : []))
        {
            yield return fault;
        }
    }

    private static IEnumerable<(string, ValueKey[])> OfBeams(Scenario scenario, Receiver receiver)
    {
        var (sizes, streams) = (scenario.ClustersOf(receiver).Sizes, scenario.StreamCount);
        ValueKey[] keys = [ReceiverKeys.Beams, ScenarioKeys.Clusters, ScenarioKeys.Antennas];
        if (scenario.IsNetwork || (scenario.Csi == Csi.Pilots && scenario.Pilots < streams))
        {
            yield return (
                $"the exchange beams cannot go with {(scenario.IsNetwork ? "the model cell-free" : "shared pilots")}, "
                + "where fusion "
                + "needs each antenna to estimate H. Use samples.",
                [ReceiverKeys.Exchange, scenario.IsNetwork ? ChannelKeys.Model : ScenarioKeys.Pilots]);
        }

        if (receiver.Beams > sizes.Min())
        {
            yield return (
                $"beams is {receiver.Beams}, but a cluster has only {sizes.Min()} antennas. "
                + $"It counts the beams of each cluster, so give at most {sizes.Min()}.",
                keys);
        }

        if (receiver.Detector.Kind.NeedsFullRank && receiver.Beams * sizes.Count < streams)
        {
            yield return (
                $"{receiver.Detector.Name} needs at least as many beams as streams ({streams}), but all clusters together have "
                + $"{receiver.Beams * sizes.Count}. Raise beams, or use mmse.",
                keys);
        }
    }
}
