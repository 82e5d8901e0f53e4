using System.Numerics;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.ScenarioFiles;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy.Catalogues;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.FrontEnd;

namespace DbpCluster.Studies.Planning;

/// <summary>The covariances, the counts of beams and the passes that the planner tries.</summary>
internal static class SplitVariants
{
    private const int MostPasses = 3;

    /// <summary>
    /// The receiver with each value of those that is worth trying, and with those that are listed.
    /// </summary>
    public static IEnumerable<Receiver> Of(Scenario system, Receiver plain)
    {
        // Unless a receiver asks for another, the covariance is given or local as by default.
        List<Covariance?> covariances =
            [.. system.Receivers.Select(system.CovarianceOf).Where(one => one is Covariance.Known or Covariance.Local)
                .DefaultIfEmpty()];
        covariances.AddRange(system.Interferers > 0 ? [Covariance.Joint] : []);
        double BytesOf(Receiver one) => TrafficFormula.Of(system with { Receivers = [one] }, one).Total;
        var samples = plain.HasBeams
            ? plain with { Detector = DetectorChoice.Of(plain.Detector.Kind, Settings.None, ExchangeChoice.Samples) }
            : null;
        var tried =
            from covariance in covariances
            from beams in plain.HasBeams ? BeamCounts(system) : [null]
            let receiver = plain.With(FrontEndKeys.Covariance, covariance).With(ReceiverKeys.Beams, beams)
            where samples is null || BytesOf(receiver) < BytesOf(samples.With(FrontEndKeys.Covariance, covariance))
            from passes in Enumerable.Range(1, system.Code.HasSoftOutput && plain.Detector.Kind.TakesPrior ? MostPasses : 1)
            select receiver with { Passes = passes };
        return tried.Concat(system.Receivers.Where(own => own.Detector == plain.Detector)).Select(one => KeysOf(system, one))
            .Distinct().Select(keys => plain with { Given = plain.Given.With(keys) })
            .Where(receiver => !SplitChecks.Faults(system, receiver).Any());
    }

    /// <summary>The default, and the powers of two from those that give each stream a beam.</summary>
    private static IEnumerable<int?> BeamCounts(Scenario system)
    {
        var (fewest, most) = (BitOperations.RoundUpToPowerOf2((uint)((system.StreamCount - 1) / system.Clusters.Count) + 1),
            system.Clusters.Sizes.Min());
        for (var beams = (int)fewest; beams < most; beams *= 2)
        {
            yield return beams;
        }

        yield return null;
    }

    /// <summary>
    /// A receiver's keys of its beams, its covariance and its passes, as far as they have an effect and are not the defaults.
    /// </summary>
    public static Settings KeysOf(Scenario system, Receiver receiver)
    {
        var plain =
            new Receiver("", receiver.Detector).With(FrontEndKeys.Covariance, receiver.Given.Find(FrontEndKeys.Covariance.Name));
        var isUsual = system.Clusters.Sizes.All(size => receiver.Beams == Math.Min(size, system.StreamCount));
        (Key Key, object? Own, object? Usual)[] keys =
        [
            (ReceiverKeys.Beams, isUsual ? null : receiver.Beams, null),
            (ReceiverKeys.BeamPrbs, receiver.Find(ReceiverKeys.BeamPrbs, system), plain.Find(ReceiverKeys.BeamPrbs, system)),
            (FrontEndKeys.Covariance, system.CovarianceOf(receiver), FrontEndKeys.Covariance.Default(system)),
            (FrontEndKeys.Directions, system.DirectionsOf(receiver), system.DirectionsOf(plain)),
            (ReceiverKeys.Passes, receiver.Passes, 1),
        ];
        return Settings.Of(keys.Where(one => !Equals(one.Own, one.Usual)).Select(one => (one.Key.Name, one.Own)));
    }
}
