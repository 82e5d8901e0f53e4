using DbpCluster.Emulation.Formats;
using DbpCluster.Emulation.Plugins;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.FrontEnd;
using DbpCluster.Phy.Interconnect;

namespace DbpCluster.Emulation.Sweeps;

/// <summary>Warns of keys that were given, but have no effect on any curve.</summary>
internal static class IdleKeys
{
    public static IEnumerable<string> Of(Sweep sweep) =>
        [.. IdleShapeKeys(sweep), .. IdleCodeOptions(sweep), .. IdlePlugins(sweep), .. IdleReceiverKeys(sweep),
            .. IdleMotionKeys(sweep)];

    /// <summary>Keys that need a topology which no curve has. It has most likely been forgotten.</summary>
    private static IEnumerable<string> IdleShapeKeys(Sweep sweep)
    {
        static Shape ShapeOf(Curve curve) => curve.Scenario.ShapeOf(curve.Receiver);
        if (sweep.Curves.Any(HasFanIn) && sweep.Curves.All(curve => ShapeOf(curve).FanIn is null))
        {
            yield return "fan_in has no effect, since no receiver is on a tree. Add topology: tree.";
        }

        var listening = sweep.Curves.Where(curve => curve.Receiver.Detector.Exchange == ExchangeChoice.Sequential).ToList();
        if (listening.Count > 0 && listening.TrueForAll(curve => ShapeOf(curve) == default))
        {
            var plain = listening[0].Receiver.Detector.Kind.IsBuiltIn ? ExchangeChoice.PerUser : DetectorRecord.Gather;
            yield return $"On a star, sequential equals {plain}, since no cluster relays. Add topology: chain, or tree.";
        }
    }

    private static IEnumerable<string> IdleMotionKeys(Sweep sweep)
    {
        var scenarios = sweep.Curves.Select(curve => curve.Scenario).ToList();
        if (!scenarios.Exists(one => one.UsesSounding)
            && scenarios.Exists(one => one.Find(ScenarioKeys.CsiAge) is TimeSpan { Ticks: > 0 }))
        {
            yield return "csi_age has no effect. It needs the model tdl or cdl, and either exchange: beams, "
                + "or direction: downlink with a channel.speed_kmh.";
        }

        if (scenarios.TrueForAll(one => one.Speeds?.Kmh.Count > one.Users))
        {
            yield return "channel.speed_kmh lists more speeds than there are users, who take them in turn. "
                + "To compare speeds, list them under sweep.";
        }
    }

    private static IEnumerable<string> IdleCodeOptions(Sweep sweep) =>
        from key in ScenarioKeys.CodeOptions
        where sweep.Curves.Any(curve => !Equals(curve.Scenario.Find(key), key.Default(curve.Scenario)))
            && !sweep.Curves.Any(curve => curve.Scenario.Code.Has(key.Name))
        let owner = Catalogue.Codes.Entries.First(code => code.Has(key.Name))
        select $"{key.Name} has no effect, since it belongs to the code {owner}. Set code to {owner}, or leave {key.Name} out.";

    private static IEnumerable<string> IdlePlugins(Sweep sweep) =>
        from plugin in sweep.First.Catalogue.Plugins
        where !sweep.Curves.Any(curve => (curve.Receiver.Detector.Kind as PluginKind)?.File == plugin)
        let own = plugin.Detectors.FirstOrDefault(one => one.IsPrecoder == sweep.First.IsDownlink)
        select own switch
        {
            null => $"{plugin.File} is not used: it holds only {plugin.Detectors[0].Noun}s, which need direction: "
                + (sweep.First.IsDownlink ? "uplink." : "downlink."),
            { IsPrecoder: true } => $"No precoder is one of {plugin.File}. Add one, as with --set 'precoders=[zf, {own.Name}]'.",
            _ => $"No receiver has a detector of {plugin.File}. Add one, as with --set 'receivers=[gmp, {own.Name}]'.",
        };

    private static IEnumerable<string> IdleReceiverKeys(Sweep sweep)
    {
        static FrontEndSettings FrontEndOf(Curve curve) => curve.Scenario.FrontEndOf(curve.Receiver);
        if (AreAll(curve => !FrontEndOf(curve).Whitens, curve => FrontEndOf(curve).IsIdeal))
        {
            yield return sweep.First.IsNetwork
                ? "whiten has no effect, since it concerns only the noise of adc_bits. The estimation error is always whitened."
                : "whiten has no effect, since the noise is white already. Add interference, or adc_bits.";
        }

        foreach (var (key, lacking) in new (ValueKey, string)[]
        {
            (ReceiverKeys.Beams, "exchange: beams"), (ReceiverKeys.BeamPrbs, "exchange: beams, on a channel with subcarriers"),
            (FrontEndKeys.Directions, "interference, with covariance: local or joint"),
        })
        {
            if (AreAll(curve => curve.Receiver.Given.Find(key.Name) is not null,
                curve => curve.Receiver.Find(key, curve.Scenario) is null))
            {
                yield return $"{key.Name} has no effect, since it needs {lacking}.";
            }
        }

        if (AreAll(
            curve => curve.Receiver.Given.Find(FrontEndKeys.Covariance.Name) is Covariance.Local or Covariance.Joint,
            curve => !curve.Scenario.EstimatesCovariance))
        {
            yield return "covariance has no effect, since it needs interference, and whiten: true.";
        }

        if (AreAll(curve => curve.Scenario.Given.Find(FrontEndKeys.Samples.Path) is not null,
            curve => !curve.Scenario.EstimatesCovariance))
        {
            yield return "interference.samples has no effect, since it needs interferers, and covariance: local or joint.";
        }

        if (AreAll(curve => curve.Scenario.Find(BudgetKeys.Overhead) is not null,
            curve => curve.Scenario.Find(BudgetKeys.Framing) is not null))
        {
            yield return "budget.overhead has no effect, since budget.framing works it out.";
        }

        if (AreAll(
            curve => curve.Scenario.Find(BudgetKeys.Mtu) is not null, curve => curve.Scenario.Find(BudgetKeys.Framing) is null))
        {
            yield return "budget.mtu has no effect, since it needs budget.framing: oran.";
        }

        if (AreAll(curve => curve.Receiver.Format != NumberFormat.F32, curve => !curve.Receiver.Detector.UsesFormat))
        {
            yield return "format has no effect with the exchange symbols, which sends labels. Add exchange: gram, or samples.";
        }

        if (AreAll(curve => curve.Scenario.Find(ScenarioKeys.Pilots) is not null,
            curve => curve.Scenario.Csi == Csi.Perfect && curve.Receiver.Serving != Serving.UserCentric))
        {
            yield return "pilots has no effect on the errors, since the clusters know their channels. Add csi: pilots.";
        }

        if (AreAll(
            curve => curve.Receiver.Serving == Serving.UserCentric, curve => curve.Scenario.Pilots >= curve.Scenario.Users))
        {
            yield return "With a pilot for each user, serving: user-centric has every cluster serve all users. "
                + "Give fewer pilots.";
        }

        bool AreAll(Func<Curve, bool> hasKey, Func<Curve, bool> isIdle) =>
            sweep.Curves.Any(hasKey) && sweep.Curves.Where(hasKey).All(isIdle);
    }

    private static bool HasFanIn(Curve curve) =>
        (curve.Receiver.Find(TopologyKeys.FanIn, curve.Scenario) ?? curve.Scenario.Find(TopologyKeys.FanIn)) is not null;
}
