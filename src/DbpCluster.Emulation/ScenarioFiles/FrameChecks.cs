using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Values;
using DbpCluster.Emulation.Yaml;
using DbpCluster.Phy;
using DbpCluster.Phy.Standard;

namespace DbpCluster.Emulation.ScenarioFiles;

/// <summary>Checks the keys that make a frame against each other: the carrier, the code and the modulation.</summary>
internal sealed class FrameChecks(Section top)
{
    private readonly Section _carrier = top.Open(ScenarioKeys.Carrier);

    /// <summary>Returns the scenario without the keys that were given but follow from others.</summary>
    /// <exception cref="BadInputException">They do not fit together.</exception>
    public Scenario Check(Scenario scenario)
    {
        // "carrier: {}" is a carrier too.
        scenario = top.Has(ScenarioKeys.Carrier) && !scenario.HasCarrier
            ? scenario.With(CarrierKeys.Bandwidth, CarrierKeys.UsualBandwidth)
            : scenario;
        if (scenario.Carrier is { } carrier)
        {
            CheckCarrier(scenario, carrier);
            var fromCarrier = top.PlaceOf(ScenarioKeys.Carrier);
            scenario = WithoutFollower(scenario, ScenarioKeys.FrameSymbols, "the carrier's PRBs", fromCarrier, "carrier.prbs");
            scenario =
                WithoutFollower(scenario, ChannelKeys.Coherence, "the carrier's csi_block", fromCarrier, "carrier.csi_block");
        }
        else if (scenario.IsSelective)
        {
            throw top.Conflict(
                $"channel.model is {scenario.Channel}, with an H for each subcarrier, so it needs a carrier. "
                + "Add one, as in carrier: {bandwidth: 100MHz, prbs: 12}.",
                PlaceOf(ChannelKeys.Model));
        }

        if (CodeOf(scenario).Constellation is not null)
        {
            scenario = WithoutFollower(scenario, ScenarioKeys.Modulation, CodeOf(scenario).Description, CodePlace(), "mcs");
        }

        RefuseShortFrame(scenario);
        return scenario;
    }

    private Place? PlaceOf(ValueKey key) => top.Around(key).PlaceOf(key);

    private Place? CodePlace() => top.Key.ValueKeys.Where(key => (key.Chooser ?? key).Path == ScenarioKeys.Code.Path)
        .Select(top.PlaceOf).OfType<Place>().Reverse().MaxBy(place => place.Precedence);

    private Phy.Coding.IChannelCode CodeOf(Scenario scenario)
    {
        try
        {
            return scenario.CreateCode();
        }
        catch (BadInputException error)
        {
            throw top.Conflict(error.Message, CodePlace());
        }
    }

    private void CheckCarrier(Scenario scenario, NrCarrier carrier)
    {
        var (bandwidth, spacing) = (Quantities.Format(carrier.Bandwidth, "Hz"), Quantities.Format(carrier.Spacing, "Hz"));
        Place?[] places = [_carrier.PlaceOf(CarrierKeys.Bandwidth), _carrier.PlaceOf(CarrierKeys.Spacing)];
        var all = NrCarrier.PrbsOf(carrier.Bandwidth, carrier.Spacing);
        if (all == 0)
        {
            throw top.Conflict(
                $"carrier.bandwidth is {bandwidth}, which NR does not have at a spacing of {spacing}. "
                + $"It has {string.Join(", ", NrCarrier.MegahertzAt(carrier.Spacing))} MHz.",
                places);
        }

        if (carrier.Prbs > all)
        {
            throw top.Conflict(
                $"carrier.prbs is {carrier.Prbs}, but {bandwidth} at a spacing of {spacing} has only {all}.",
                [_carrier.PlaceOf(CarrierKeys.Prbs), .. places]);
        }

        if (scenario.Csi == Csi.Pilots && scenario.StreamCount > carrier.Subcarriers)
        {
            throw top.Conflict(
                $"{StreamChecks.Phrase(scenario)}, but a pilot symbol has only {carrier.Subcarriers} pilots, and each needs one. "
                + $"Emulate at least {((scenario.StreamCount - 1) / NrCarrier.SubcarriersPerPrb) + 1} PRBs, "
                + "or set csi to perfect.",
                top.PlaceOf(ScenarioKeys.Users), top.PlaceOf(ScenarioKeys.Layers), _carrier.PlaceOf(CarrierKeys.Prbs),
                top.PlaceOf(ScenarioKeys.Csi));
        }
    }

    private Scenario WithoutFollower(Scenario scenario, ValueKey key, string source, Place? sourcePlace, string sourceKey)
    {
        var without = scenario with { Given = scenario.Given.With(key.Path, null) };
        return scenario.Find(key)!.Equals(without.Find(key)) ? without : throw top.Conflict(
            $"{key.Path} is {key.Write(scenario.Find(key)!)}, but it would be {key.Write(without.Find(key)!)} with {source}. "
            + $"Leave {key.Path} out, or change {sourceKey}.",
            PlaceOf(key), sourcePlace);
    }

    private void RefuseShortFrame(Scenario scenario)
    {
        var (code, bits) = (scenario.CreateCode(), scenario.Layers * scenario.Constellation.BitsPerSymbol);
        if (code.Shortfall(scenario.FrameSymbols * bits) is not { } shortfall)
        {
            return;
        }

        // A block's size goes up in steps, so a frame that will do may be followed by one that will not.
        int FirstFrom(int vectors) => Enumerable.Range(vectors, 1 << 16).First(one => code.Shortfall(one * bits) is null);
        var (least, next) = (FirstFrom(1), FirstFrom(scenario.FrameSymbols));
        throw top.Conflict(
            $"frame_symbols is {scenario.FrameSymbols}, which {shortfall}. With {scenario.Constellation.Name} "
            + (least == next ? "" : $"the next that works is {next}, and ") + $"the smallest that works is {least}"
            + ". Use that, or set code to none.",
            top.PlaceOf(ScenarioKeys.FrameSymbols), top.PlaceOf(ScenarioKeys.Modulation), top.PlaceOf(ScenarioKeys.Layers),
            CodePlace());
    }
}
