using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Yaml;
using DbpCluster.Phy;
using DbpCluster.Phy.Catalogues;
using DbpCluster.Phy.Channels;
using DbpCluster.Phy.Drops;
using static DbpCluster.Emulation.Scenarios.ScenarioKeys;

namespace DbpCluster.Emulation.ScenarioFiles;

/// <summary>
/// Reads a scenario's keys, and checks them against each other. A refusal names the line or the option at fault.
/// </summary>
internal static class ScenarioReader
{
    /// <summary>Reads one scenario for a command. <see cref="ScenarioDocument.Load"/> describes the arguments.</summary>
    public static Scenario Load(
        string? fileOrBuiltInName, IReadOnlyList<string> sets, long? frames = null, Catalogue? catalogue = null) =>
        Read(ScenarioDocument.Load(fileOrBuiltInName, sets, frames, catalogue: catalogue));

    /// <summary>Reads one scenario from its text alone. It touches no file, and leaves paths as typed.</summary>
    public static Scenario Parse(string text, string sourceName, Catalogue? catalogue = null) =>
        Read(ScenarioDocument.Parse(text, sourceName, catalogue));

    public static Scenario Read(ScenarioDocument document)
    {
        document = SystemDefaults.WithSnrs(StoredFormat.Migrated(document));
        var top = document.Open();
        if (SweepAxis.AreIn(top))
        {
            throw top.Conflict(
                "this command takes one system, but the scenario has a sweep. Only dbp run and dbp fusion run one. "
                + "Choose its values with --set KEY=VALUE, or drop it with --set sweep=null.",
                top.PlaceOf(ScenarioKeys.Sweep));
        }

        var scenario = Unchecked(document);
        scenario = new StreamChecks(top).Check(scenario with { Clusters = ReadClusters(top, scenario) });
        var network = new NetworkChecks(top, scenario);
        network.CheckSystem();
        CheckDirection(top, scenario);
        CheckChannel(top, scenario);
        CheckStop(top.Open(Stop), scenario.Stop);
        scenario = new FrameChecks(top).Check(scenario);
        CheckBudget(top, scenario);
        return scenario with { Receivers = ReceiverReader.Read(top, scenario, CheckReceiver) };

        void CheckReceiver(Receiver receiver, Section keys)
        {
            network.CheckReceiver(receiver, keys);
            SplitChecks.Check(top, scenario, receiver, keys);
        }
    }

    /// <summary>The system's keys, each read by itself. The receivers and any sweep are ignored.</summary>
    public static Scenario Unchecked(ScenarioDocument document)
    {
        var top = document.Open();
        var channel = WithoutKeysOfOtherModels(top.Open(Channel));
        var sections = top.Key.Keys.OfType<SectionKey>().Where(section => !section.IsList)
            .Select(section => section.Name == Channel.Name ? top.Open(Channel, channel) : top.Open(section)).Prepend(top);
        var given =
            from section in sections
            from key in section.Key.ValueKeys
            let typed = section.Value(key)
            where typed is not null
            select (key.Path, (object?)document.Read(key, typed, key.Path));
        return new Scenario { Catalogue = document.Catalogue, Given = WithOneTarget(Settings.Of(given), top) };
    }

    /// <summary>If the model is set or swept, the file's keys of other models are dropped.</summary>
    private static YamlMap WithoutKeysOfOtherModels(Section keys)
    {
        var model = keys.Get(ChannelKeys.Model, Catalogue.Channels.Default);
        var foreign = keys.Map.Entries
            .Where(entry => !entry.Value.IsNull && !model.Has(entry.Key) && OwnersOf(entry.Key) != "").ToList();
        if (foreign.Find(entry => !(entry.Place.Precedence < keys.PlaceOf(ChannelKeys.Model)?.Precedence)) is { } misplaced)
        {
            throw misplaced.Place.Refusal(BelongsToOtherModel(misplaced.Key, OwnersOf(misplaced.Key), model));
        }

        return keys.Map with { Entries = [.. keys.Map.Entries.Except(foreign)] };

        string OwnersOf(string key) => string.Join(" or ", Catalogue.Channels.Entries.Where(other => other.Has(key)));
    }

    private static string BelongsToOtherModel(string key, string owner, ChannelKind model) =>
        $"channel.{key} belongs to the model {owner}, but channel.model is {model}. "
        + $"Set the model to {owner}, or leave {key} out.";

    /// <summary>A target that is set or swept takes the place of the other kind.</summary>
    private static Settings WithOneTarget(Settings given, Section top) => (top.PlaceOf(TargetBer), top.PlaceOf(TargetBler)) switch
    {
        ({ } bits, { } blocks) when bits.Precedence == blocks.Precedence =>
            throw blocks.Refusal("target_bler replaces target_ber. Keep one of the two."),
        ({ } bits, { } blocks) => given.With((bits.Precedence < blocks.Precedence ? TargetBer : TargetBler).Path, null),
        _ => given,
    };

    private static Partition ReadClusters(Section top, Scenario scenario)
    {
        try
        {
            return scenario.Clusters;
        }
        catch (BadInputException error)
        {
            throw top.Conflict(error.Message, top.PlaceOf(Clusters), top.PlaceOf(Antennas));
        }
    }

    private static void CheckDirection(Section top, Scenario scenario)
    {
        var direction = top.PlaceOf(ScenarioKeys.Direction);
        if (top.PlaceOf(scenario.IsDownlink ? Receivers : Precoders) is { } other)
        {
            throw top.Conflict(
                scenario.IsDownlink
                    ? "a downlink has precoders in place of receivers, as in precoders: [zf]. "
                        + "Leave receivers out, or set direction to uplink."
                    : "precoders are for a downlink. Add direction: downlink, or leave them out.",
                other, direction);
        }

        if (scenario is { IsDownlink: true, FrontEnd.IsIdeal: false })
        {
            Key key = scenario.Interferers > 0 ? Interference : AdcBits;
            throw top.Conflict(
                $"{key.Name} belongs to the base station's receivers, so it cannot go with direction: downlink. "
                + $"Leave {key.Name} out.",
                top.PlaceOf(key), direction);
        }
    }

    private static void CheckChannel(Section top, Scenario scenario)
    {
        var model = top.Open(Channel).PlaceOf(ChannelKeys.Model);
        if (scenario.Channel.OnlyUsers is { } users && scenario.Users != users)
        {
            throw top.Conflict(
                $"the channel {scenario.Channel} has {(users == 1 ? "one user" : $"{users} users")}, "
                + $"but users is {scenario.Users}. Set users to {users}, or choose another model.",
                top.PlaceOf(Users),
                model);
        }

        if (scenario.Channel == StoredChannel.Kind && !scenario.Files.Any())
        {
            throw top.Conflict("the model file needs channel.path, the file that holds the channel.", model);
        }
    }

    private static void CheckBudget(Section top, Scenario scenario)
    {
        if (scenario.Find(BudgetKeys.Framing) is not null && !scenario.HasCarrier)
        {
            throw top.Conflict(
                "budget.framing: oran needs a carrier, since its packets hold PRBs. Add one, or give budget.overhead instead.",
                top.Around(BudgetKeys.Framing).PlaceOf(BudgetKeys.Framing));
        }
    }

    private static void CheckStop(Section keys, StopRule stop)
    {
        if (stop.MinFrames > stop.MaxFrames)
        {
            throw keys.Conflict(
                $"stop.min_frames is {stop.MinFrames}, but must be at most stop.max_frames, which is {stop.MaxFrames}.",
                keys.PlaceOf(StopKeys.MinFrames),
                keys.PlaceOf(StopKeys.MaxFrames));
        }
    }
}
