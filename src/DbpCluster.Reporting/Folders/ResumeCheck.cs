using DbpCluster.Emulation.Plugins;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Emulation.Yaml;
using DbpCluster.Phy;
using DbpCluster.Reporting.Formatting;

namespace DbpCluster.Reporting.Folders;

/// <summary>Keeps the points of two different experiments out of one folder.</summary>
internal static class ResumeCheck
{
    /// <summary>Allows resuming only if it gives the counts of a fresh run of the new scenario, and loses no point.</summary>
    /// <exception cref="BadInputException">The scenario has changed in another way.</exception>
    public static void Require(StoredRun earlier, PreparedSweep prepared)
    {
        var sweep = prepared.Sweep;
        var obstacle = OtherPlugin(earlier, sweep) ?? OtherFrames(earlier, sweep) ?? OtherScenario(earlier, sweep)
            ?? OtherChannelFile(earlier, prepared);
        if (obstacle is not null)
        {
            throw new BadInputException(
                $"{earlier.Path} cannot be resumed: {obstacle} "
                + $"Or choose another --out. Its own scenario is {Path.Combine(earlier.Path, RunFiles.Scenario)}.");
        }
    }

    /// <summary>A scenario's values under their full keys.</summary>
    public static OrderedDictionary<string, string> ValuesOf(string text) =>
        new(Leaves("", YamlTree.Parse(text, new("the scenario"))));

    /// <summary>The first key in which two scenarios differ so that a frame's errors would, or null.</summary>
    public static string? Difference(string was, string now)
    {
        var (before, after) = (ValuesOf(was), ValuesOf(now));
        return before.Keys.Union(after.Keys).Where(key => before.GetValueOrDefault(key) != after.GetValueOrDefault(key))
            .Select(key => $"{key} was {Shown(before, key)}, and is now {Shown(after, key)}").FirstOrDefault();

        static string Shown(OrderedDictionary<string, string> values, string key) =>
            Wording.Excerpt(values.GetValueOrDefault(key, "not set"), 100);
    }

    private static string? OtherPlugin(StoredRun earlier, Sweep sweep) => earlier.Points.Select(point => point.Curve).Distinct()
        .Select(curve => earlier.Sweep.Find(curve)?.Receiver.Detector.Kind is PluginKind { File: var was }
            && sweep.Find(curve)?.Receiver.Detector.Kind is PluginKind { File: var now }
            && was.DifferenceFrom(now) is var (counted, given)
                ? $"this is another plug-in. '{Wording.Excerpt($"{curve}", 200)}' was counted with {counted}, "
                    + $"and this is {given}. Restore that file, or start again with --force."
                : null)
        .FirstOrDefault(obstacle => obstacle is not null);

    private static string? OtherChannelFile(StoredRun earlier, PreparedSweep prepared) => earlier.Points
        .Where(point => point.ChannelSha256 != prepared.ChannelHashOf(prepared.Sweep.CurveOf(point)!))
        .Select(point => $"channel.path, {prepared.Sweep.CurveOf(point)!.Scenario.Files.First()}, holds other values than when "
            + "the run started. Restore that file and its channel.variable and channel.axes.")
        .FirstOrDefault();

    /// <summary>If a channel model's frames have changed since, its curves get no more frames and no more points.</summary>
    private static string? OtherFrames(StoredRun earlier, Sweep sweep)
    {
        var results = new SweepResults(sweep, earlier.Points);
        var open = sweep.Curves.Where(curve => results.NextSnr(curve) is not null)
            .Select(curve => curve.Scenario.Channel).ToHashSet();
        return (
            from point in earlier.Points
            let scenario = earlier.Sweep.CurveOf(point)!.Scenario
            where !point.HasFramesOf(scenario) && open.Contains(scenario.Channel)
            select $"{Describe(point)} was counted on version {point.StreamVersion} of the random streams, and with the channel "
                + $"model {scenario.Channel} this release makes different frames (version {scenario.Channel.StreamVersion}). "
                + "Its counts stay as they are, unless you start again with --force.").FirstOrDefault();
    }

    private static string? OtherScenario(StoredRun earlier, Sweep sweep)
    {
        var was = earlier.Record.CountedUnder is { } text && text != earlier.ScenarioText
            ? Sweep.Parse(
                text, Path.Combine(earlier.Path, RunFiles.Record), earlier.Sweep.First.Catalogue, earlier.Record.FormatVersion)
            : earlier.Sweep;
        foreach (var id in earlier.Points.Select(point => point.Curve).Distinct())
        {
            if (was.Find(id) is { } before && sweep.Find(id) is { } now
                && Difference(Fixed(before), Fixed(now)) is { } difference)
            {
                return $"{difference}. Change it back."
                    + (earlier.Record.FormatVersion < ScenarioKeys.CurrentFormat
                        ? " An earlier release wrote it, so a default or a name may have changed: see the changelog."
                        : "");
            }
        }

        if (earlier.Points.FirstOrDefault(point => sweep.CurveOf(point) is null) is { } lost)
        {
            var advice = sweep.Find(lost.Curve) is not null ? $"Keep that in {lost.Axis.Key.Name}."
                : earlier.Sweep.Find(lost.Curve)?.Scenario.Direction is { } direction
                    && sweep.Curves.All(curve => curve.Scenario.Direction != direction)
                    ? $"Keep direction: {FolderJson.NameOf(direction)}."
                : sweep.Curves.All(curve => curve.Id.Receiver != lost.Receiver) ? $"Keep that in {sweep.First.List.Name}."
                : "You may add values to a sweep, but must keep its keys and the values that have been run.";
            return $"it holds {Describe(lost)}, which would be lost. {advice}";
        }

        StopRule RuleOf(Sweep one, PointResult point) =>
            (one.Find(point.Curve) ?? earlier.Sweep.Find(point.Curve))!.Scenario.Stop;
        var past = earlier.Points.Where(point => !RuleOf(sweep, point).Reaches(point.Counts, RuleOf(was, point)))
            .MaxBy(point => point.Counts.Frames);
        return past?.Counts.Frames is { } frames
            ? $"{Describe(past)} has {frames} frames, and the new stop rule may end it sooner. "
                + $"Give --frames or stop.{(frames > RuleOf(sweep, past).MaxFrames ? "max" : "min")}_frames at least {frames}."
            : null;

        static string Fixed(Curve curve) => ScenarioWriter.Write(curve.Scenario.KeysThatChangeErrors());
    }

    private static string Describe(PointResult point) =>
        $"'{Wording.Excerpt($"{point.Curve}", 200)}' at {Display.Level(point)}";

    /// <summary>Each value under its full key, such as <c>receivers.gmp.iterations</c>.</summary>
    private static IEnumerable<KeyValuePair<string, string>> Leaves(string key, YamlValue value) => value switch
    {
        YamlMap map => map.Entries.SelectMany(entry => Leaves($"{key}.{entry.Typed}".TrimStart('.'), entry.Value)),
        YamlList { Items: [YamlMap, ..] } list =>
            list.Items.OfType<YamlMap>().SelectMany(item => Leaves($"{key}.{TextOf(item.Find("name")?.Value)}", item)),
        _ => [new(key, value is YamlList ? YamlSyntax.List(value.AsItems().Select(TextOf)) : TextOf(value))],
    };

    private static string TextOf(YamlValue? value) => (value as YamlScalar)?.Text ?? "";
}
